; Each press of the button on PB0 switches the lamp on PA0 over.

        org $100
start   clr PORTA
        lda #%00000001
        sta DDRA

loop    ; Wait for a press, and switch the lamp over.
        ; Wait until the button has been let go.
        bra loop

        org $7FE
        fdb start       ; the reset vector
