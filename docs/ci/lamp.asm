; The lamp on PA0 follows the button on PB0.

        org $100
start   clr PORTA
        lda #1
        sta DDRA
loop    brset 0,PORTB,on
        bclr 0,PORTA
        bra loop
on      bset 0,PORTA
        bra loop

        org $7F8
        fdb start, start, start, start
