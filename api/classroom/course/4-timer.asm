; Blink the lamp on PA0 from the timer's interrupt.

        org $10
left    rmb 1           ; interrupts until the lamp changes

        org $100
start   clr PORTA
        lda #%00000001
        sta DDRA
        ; Set the variable and the timer up, and allow interrupts.

idle    bra idle

tick    ; Clear the flag, count, and switch the lamp over when it is time.
ignore  rti

        org $7F8
        fdb tick, ignore, ignore, start ; timer, INT, SWI, reset
