; Echo the serial line in capitals.

        org $F000
start   lds #$FF
        ; Set the rate, and switch the receiver and the transmitter on.

loop    ; Receive a character, change it, and send it.
        bra loop

        org $FFFE
        fdb start       ; the reset vector
