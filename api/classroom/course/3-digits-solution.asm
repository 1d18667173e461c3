; Shows the switches on port C as a hexadecimal digit on port B.

        org $10
saved   rmb 1

        org $100
start   clr PORTB
        lda #%01111111
        sta DDRB

loop    lda PORTC
        bsr segments
        sta PORTB
        bra loop

; Gives in A the pattern for the low four bits of A, and keeps X.
segments
        stx saved
        and #$0F
        tax
        lda table,x
        ldx saved
        rts

table   fcb $3F,$06,$5B,$4F,$66,$6D,$7D,$07
        fcb $7F,$6F,$77,$7C,$39,$5E,$79,$71

        org $7FE
        fdb start       ; the reset vector
