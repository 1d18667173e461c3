* A serial monitor for the MC68701U4 in mode 7: 9600 baud with a 4.9152 MHz crystal.
*
*   D aaaa      shows eight bytes
*   S aaaa bb   sets a byte
*   G aaaa      calls a subroutine
*   L           loads S-records, up to an S9
*
* What is typed is echoed, but for the records. A mistake is answered with "?".

STACK   equ     $FF

        org     $40
word    rmb     2
count   rmb     1
sum     rmb     1
quiet   rmb     1               not 0: no echo

        org     $F000
reset   lds     #STACK
        ldaa    #$05            NRZ, E/128
        staa    RMCR
        ldaa    #$0A            RE and TE
        staa    TRCSR
        ldx     #banner
        bsr     print
prompt  lds     #STACK
        clr     quiet
        ldx     #ready
        bsr     print
        bsr     getc
        cmpa    #'D'
        beq     dump
        cmpa    #'S'
        beq     store
        cmpa    #'G'
        beq     go
        cmpa    #'L'
        beq     load
what    ldaa    #'?'
        bsr     putc
        bra     prompt

* Prints the string at X, which ends with a zero.
print   ldaa    0,x
        beq     return
        bsr     putc
        inx
        bra     print

getc    ldaa    TRCSR
        bpl     getc            until RDRF
        ldaa    RDR
        tst     quiet
        bne     return
putc    pshb
full    ldab    TRCSR
        bitb    #$20            TDRE
        beq     full
        staa    TDR
        pulb
return  rts

dump    bsr     getword
        ldab    #8
next    ldaa    #' '
        bsr     putc
        ldaa    0,x
        jsr     putbyte
        inx
        decb
        bne     next
        bra     prompt

store   bsr     getword
        bsr     getbyte
        staa    0,x
        bra     prompt

go      bsr     getword
        jsr     0,x
        bra     prompt

load    inc     quiet
record  bsr     getc
        cmpa    #'S'
        bne     record
        bsr     getc
        psha                    the type
        clr     sum
        bsr     getbyte
        suba    #3              less the address and the checksum
        staa    count
        bsr     getword
        pulb
data    bsr     getbyte
        dec     count
        bmi     check
        cmpb    #'1'
        bne     data
        staa    0,x
        inx
        bra     data
check   inc     sum
        bne     what
        cmpb    #'9'
        bne     record
        jmp     prompt

* Reads four hex digits into X.
getword bsr     getbyte
        staa    word
        bsr     getbyte
        staa    word+1
        ldx     word
        rts

* Reads two hex digits into A, and adds them to the sum.
getbyte pshb
        bsr     digit
        asla
        asla
        asla
        asla
        tab
        bsr     digit
        aba
        tab
        addb    sum
        stab    sum
        pulb
        rts

digit   jsr     getc
        cmpa    #' '
        beq     digit
        suba    #'0'
        cmpa    #9
        bls     good
        suba    #'A'-'0'
        cmpa    #5
        bhi     bad
        adda    #10
good    rts
bad     jmp     what

putbyte psha
        lsra
        lsra
        lsra
        lsra
        bsr     nibble
        pula
        anda    #$0F
nibble  adda    #$90
        daa
        adca    #$40
        daa
        jmp     putc

banner  fcc     "U4 MONITOR"
        fcb     0
ready   fcb     13,10,'>',0

        org     $FFFE
        fdb     reset
