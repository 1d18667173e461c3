* Copies 4 KB from external memory into the MC68701U4's own EPROM, and verifies it.
* It runs in mode 0 from a ROM at $B800, with a 4 MHz crystal and 21 V on RESET.
* P10 goes high if every byte verifies, and P11 if one does not.

PATTERN equ     $1000
EPROM   equ     $F000
TPP     equ     25000           the shortest programming time, in cycles

        org     $80
source  rmb     2
target  rmb     2

        org     $B800
reset   lds     #$FF
        clr     PORT1
        ldaa    #$03
        staa    DDR1

        bsr     rewind
burn    ldaa    #$FE            PLC clear, PPC set
        staa    RAMCR
        bsr     fetch
        tsta
        beq     burned          an erased byte is $00 already
        staa    0,x             latches the address and the data
        ldaa    #$FC            PPC clear: the pulse begins
        staa    RAMCR
        ldaa    TCSR            this read and the write to OCR1 clear OCF1
        ldd     COUNTER
        addd    #TPP
        std     OCR1
pulse   ldaa    TCSR
        bita    #$40            OCF1
        beq     pulse
burned  inx
        stx     target
        bne     burn
        ldaa    #$FF
        staa    RAMCR

        bsr     rewind
        ldab    #$02
verify  bsr     fetch
        cmpa    0,x
        bne     report
        inx
        stx     target
        bne     verify
        ldab    #$01
report  stab    PORT1
done    bra     done

rewind  ldx     #PATTERN
        stx     source
        ldx     #EPROM
        stx     target
        rts

* Gives the pattern's next byte in A, and its place in the EPROM in X.
fetch   ldx     source
        ldaa    0,x
        inx
        stx     source
        ldx     target
        rts

        org     $BFFE
        fdb     reset
