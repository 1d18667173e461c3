* Polls an MC68701U4's P21, which its timer toggles every 20,000 cycles, and counts the changes.
ticks   equ     $84             ; 32 bits, high byte first
PERIOD  equ     20000

        org     $F000
reset   lds     #$FF
        ldd     #0
        std     ticks-4
        std     ticks-2
        std     ticks
        std     ticks+2
        ldaa    #%00000010
        staa    DDR2
next    ldd     $0B             ; the output compare register
        addd    #PERIOD
        std     $0B
        ldaa    TCSR
        eora    #1              ; the match is to give the pin its other level
        staa    TCSR
        asla
        anda    #%00000010
wait    ldab    PORT2
        andb    #%00000010
        cba
        bne     wait
        ldx     ticks+2
        inx
        stx     ticks+2
        bne     next
        ldx     ticks
        inx
        stx     ticks
        bra     next

        org     $FFFE
        fdb     reset
