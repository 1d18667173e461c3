; One end of a serial link, for an MC68701U4 with a 4.9152 MHz crystal. Both chips
; run this same program.
;
; It keeps sending its four switches on P10-P13 as a hex digit, at 9600 baud, and
; shows the digit that it receives on the segments at port 4.

RECEIVING equ $18       ; TRCSR's RIE and RE
SENDING equ $02         ; TE
EMPTY   equ $20         ; TDRE

        org $F000
start   lds #$FF
        clr PORT4
        ldaa #$FF
        staa DDR4
        ldaa #$05       ; NRZ, with a bit time of 128 cycles
        staa RMCR
        ldaa #RECEIVING|SENDING
        staa TRCSR
        cli

send    ldaa TRCSR
        bita #EMPTY
        beq send
        ldab PORT1
        comb            ; a closed switch reads 0
        andb #$0F
        ldx #digits
        abx
        ldaa 0,x
        staa TDR
        bra send

receive ldaa TRCSR      ; reading this and then RDR clears the flags
        ldaa RDR
        ldx #digits
search  cmpa 0,x
        beq show
        inx
        cpx #patterns
        bne search
ignore  rti             ; anything else is noise
show    ldaa patterns-digits,x
        staa PORT4
        rti

digits  fcc "0123456789ABCDEF"
patterns fcb $3F,$06,$5B,$4F,$66,$6D,$7D,$07,$7F,$6F,$77,$7C,$39,$5E,$79,$71

        org $FFF0
        fdb receive, ignore, ignore, ignore ; SCI, overflow, compare, capture
        fdb ignore, ignore, ignore, start   ; IRQ1, SWI, NMI, reset
