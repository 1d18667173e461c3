; Blinks the lamp on PA0 five times a second.

        org $100
start   clr PORTA
        lda #%00000001
        sta DDRA

loop    lda PORTA
        eor #%00000001
        sta PORTA
        bsr delay
        bra loop

; Waits for 100 ms: 50 rounds of 2,002 cycles.
delay   ldx #50
round   lda #249
count   deca
        bne count
        decx
        bne round
        rts

        org $7FE
        fdb start       ; the reset vector
