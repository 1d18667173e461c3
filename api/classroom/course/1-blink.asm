; Blink the lamp on PA0 five times a second.

        org $100
start   clr PORTA
        ; Make PA0 an output.

loop    ; Switch the lamp over.
        bsr delay
        bra loop

; Waits for 100 ms.
delay   ; Count down here.
        rts

        org $7FE
        fdb start       ; the reset vector
