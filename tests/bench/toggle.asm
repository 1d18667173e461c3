; The worst case for the trace: two edges on PA0 every 18 cycles.

        org $100
reset   lda #$01
        sta DDRA
loop    bset 0,PORTA
        bclr 0,PORTA
        bra loop

        org $7FE
        fdb reset
