; A voltmeter from 0 to 4.98 V, for an MC6805R2 with a 4 MHz crystal.
;
; PD0 is the input. Port A drives the segments, and PB0 to PB2 pull the cathodes of
; the three digits low, one at a time.

POINT   equ 7           ; its bit in a pattern

        org $40
shown   rmb 3           ; each digit's pattern
value   rmb 1           ; the high byte of the hundredths; A holds the low one
excess  rmb 1
steps   rmb 1           ; the converter's result

        org $800
start   clr PORTA
        lda #$FF
        sta PORTB
        sta DDRA
        sta DDRB

measure clr ACR         ; converts channel 0, in 30 cycles
        brclr ACR7,ACR,*
        lda ARR
        sta steps

; A step is 500/256 hundredths of a volt, which is 2 less 12/256.
        clr excess
        lda #128        ; rounds to the nearest
        ldx #12
twelve  add steps
        bcc no_carry
        inc excess
no_carry decx
        bne twelve
        clr value
        lda steps
        lsla
        rol value
        sub excess
        bcc whole
        dec value

; Takes off hundreds, then tens, counting them in X.
whole   clrx
hundred sub #100
        bcc more
        dec value
        bmi volts
more    incx
        bra hundred
volts   add #100
        ldx patterns,x
        stx shown
        bset POINT,shown
        clrx
ten     sub #10
        bcs tenths
        incx
        bra ten
tenths  add #10
        ldx patterns,x
        stx shown+1
        tax
        lda patterns,x
        sta shown+2

; Each digit gets 2 ms. All are dark while the segments change, or they would ghost.
        clrx
digit   lda shown,x
        sta PORTA
        lda cathodes,x
        sta PORTB
        clra
glow    deca
        bne glow
        deca
        sta PORTB
        incx
        cpx #3
        bne digit
        bra measure

ignore  rti

patterns fcb $3F,$06,$5B,$4F,$66,$6D,$7D,$07,$7F,$6F
cathodes fcb %11111110,%11111101,%11111011

        org $FF8
        fdb ignore, ignore, ignore, start ; timer, INT, SWI, reset
