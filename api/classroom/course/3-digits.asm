; Show the switches on port C as a hexadecimal digit on port B.

        org $10
        ; Variables go here, with rmb.

        org $100
start   clr PORTB
        lda #%01111111
        sta DDRB

loop    ; Read the switches, call segments, and show the result.
        bra loop

; Gives in A the pattern for the low four bits of A, and keeps X.
segments
        rts

        org $7FE
        fdb start       ; the reset vector
