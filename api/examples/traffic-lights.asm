; A pedestrian crossing, for an MC68705P5 with a 4 MHz crystal.
;
; The lights go round by themselves. The button on INT cuts the green short, and
; adds the walk light to the next red. The lamps are on port B: low is lit.

RED     equ 1<<0
AMBER   equ 1<<1
GREEN   equ 1<<2
WALK    equ 1<<3
SECOND  equ 30          ; timer periods of 32.768 ms

        org $10
asked   rmb 1           ; bit 0: someone has pressed the button

        org $100
start   lda #$FF
        sta PORTB       ; all dark, before the pins become outputs
        lda #RED|AMBER|GREEN|WALK
        sta DDRB
        lda #%01001111  ; count every 128 cycles, with no interrupt
        sta TCR
        clr asked
        cli

go      lda #GREEN
        ldx #SECOND     ; the cars always get one second
        bsr show
        ldx #4*SECOND   ; and four more, unless someone asks
linger  brset 0,asked,halt
        bsr tick
        decx
        bne linger

halt    lda #AMBER
        ldx #SECOND
        bsr show

        lda #RED
        brclr 0,asked,cross
        ora #WALK
cross   ldx #3*SECOND
        bsr show
        brset 3,PORTB,ready
        clr asked       ; those who asked have crossed

ready   lda #RED|AMBER
        ldx #SECOND
        bsr show
        bra go

; Lights the lamps in A for X timer periods.
show    coma
        sta PORTB
hold    bsr tick
        decx
        bne hold
        rts

tick    brclr TIR,TCR,tick
        bclr TIR,TCR
        rts

button  bset 0,asked
ignore  rti

        org $7F8
        fdb ignore, button, ignore, start ; timer, INT, SWI, reset
