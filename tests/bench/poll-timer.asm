* Polls the MC68705P5's timer flag, which rises every 16,384 cycles, and counts that as the idle workload does.
ticks   equ     $14             ; 32 bits, high byte first

        org     $100
reset   ldx     #$10
clear   clr     ,x
        incx
        cpx     #$18
        bne     clear
        lda     #$4E            ; internal clock / 64, prescaler cleared, masked
        sta     TCR
wait    brclr   7,TCR,wait
        bclr    7,TCR
        inc     ticks+3
        bne     wait
        inc     ticks+2
        bne     wait
        inc     ticks+1
        bne     wait
        inc     ticks
        bra     wait

        org     $7FE
        fdb     reset
