; For each of two MC68701U4s whose serial lines are crossed: 9600 baud with a 4.9152 MHz crystal, both ways
; without a pause, by interrupt, while the main loop computes.

received equ $80        ; 32 bits, high byte first
wrong   equ $84         ; bytes that were not the one expected
to_send equ $85
expected equ $86
work    equ $88

        org $F000
start   lds #$FF
        ldx #$80
clear   clr 0,x
        inx
        cpx #$90
        bne clear
        ldaa #%00000101 ; NRZ, E/128
        staa RMCR
        ldaa #%00011110 ; receiver and transmitter, each with its interrupt
        staa TRCSR
        cli
main    ldd work
        asld
        adcb #0
        eora #$5A
        addd #1
        std work
        bra main

serial  ldab TRCSR
        bpl send
        ldaa RDR
        cmpa expected
        beq count
        inc wrong
count   inc expected
        ldx received+2
        inx
        stx received+2
        bne send
        ldx received
        inx
        stx received
send    bitb #%00100000
        beq done
        ldaa to_send
        staa TDR
        inc to_send
done    rti

        org $FFF0
        fdb serial, done, done, done, done, done, done, start
