* The MC68705P5's usual nested delay of 0.1 s at 4 MHz, and a count of the times that it has run.
passes  equ     $10             ; 32 bits, high byte first

        org     $100
reset   ldx     #$10
clear   clr     ,x
        incx
        cpx     #$18
        bne     clear
delay   lda     #50
outer   ldx     #249
inner   decx
        bne     inner
        deca
        bne     outer
        inc     passes+3
        bne     delay
        inc     passes+2
        bne     delay
        inc     passes+1
        bne     delay
        inc     passes
        bra     delay

        org     $7FE
        fdb     reset
