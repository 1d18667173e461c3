; Blinks the lamp on PA0 from the timer's interrupt.

TICKS   equ 12

        org $10
left    rmb 1           ; interrupts until the lamp changes

        org $100
start   clr PORTA
        lda #%00000001
        sta DDRA
        lda #TICKS
        sta left
        lda #%00001101  ; count every 32 cycles, unmasked
        sta TCR
        cli

idle    bra idle

tick    bclr TIR,TCR
        dec left
        bne ignore
        lda #TICKS
        sta left
        lda PORTA
        eor #%00000001
        sta PORTA
ignore  rti

        org $7F8
        fdb tick, ignore, ignore, start ; timer, INT, SWI, reset
