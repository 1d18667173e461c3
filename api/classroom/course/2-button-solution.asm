; Each press of the button on PB0 switches the lamp on PA0 over.

        org $100
start   clr PORTA
        lda #%00000001
        sta DDRA

loop    brset 0,PORTB,loop
        lda PORTA
        eor #%00000001
        sta PORTA
        bsr settle      ; after closing
held    brclr 0,PORTB,held
        bsr settle      ; after opening
        bra loop

; Waits for 10 ms, which outlasts the bouncing.
settle  ldx #5
round   lda #249
count   deca
        bne count
        decx
        bne round
        rts

        org $7FE
        fdb start       ; the reset vector
