; A code lock, for an MC68705P5 with a 4 MHz crystal.
;
; Key in the code and # to open it; * locks it and starts again.
;
;   PA0-PA2  the LCD's RS, RW and E     PB0-PB3  the keypad's rows
;   PA4-PA7  its D4 to D7               PB4-PB7  its columns, pulled up
;   PC0      the bolt: low is open

RS      equ 0
RW      equ 1
E       equ 2
BOLT    equ 0
LENGTH  equ 4           ; of the code

CLEAR   equ $01         ; the LCD's instructions
LINE2   equ $C0

        org $10
typed   rmb 1           ; keys so far
wrong   rmb 1           ; not 0 once one of them was wrong
row     rmb 1           ; a bit for the row that is being scanned
byte    rmb 1           ; on its way to the LCD
mode    rmb 1           ; RS for it

        org $100
start   bset BOLT,PORTC
        lda #1<<BOLT
        sta DDRC
        clr PORTB       ; a row goes low by becoming an output
        jsr lcd_start

lock    bset BOLT,PORTC
        ldx #prompt-texts
ask     jsr message
        lda #LINE2
        jsr command
        clr typed
        clr wrong

next    bsr get_key
        cmp #'*'
        beq lock
        cmp #'#'
        beq enter
        ldx typed
        cpx #LENGTH
        bhs too_long
        eor code,x      ; 0 if it is the right key
        ora wrong
        sta wrong
        inc typed
        lda #'*'
        jsr print
        bra next
too_long stx wrong
        bra next

enter   ldx #refusal-texts
        lda typed
        eor #LENGTH
        ora wrong
        bne ask
        bclr BOLT,PORTC
        ldx #welcome-texts
        jsr message
opened  bsr get_key
        cmp #'*'
        bne opened
        bra lock

; Waits until no key is down, and then for one. Returns its character in A.
; Each pause outlasts the bouncing of the contacts.
get_key bsr pause
        bsr scan
        bcs get_key
        bsr pause
no_key  bsr scan
        bcc no_key
        lda keys,x
        rts

; Sets C if a key is down, and gives its number in X.
scan    clrx
        lda #1
        sta row
scan_row lda row
        sta DDRB
        lda PORTB
        coma
        and #$F0        ; a one for each column that this row pulls low
        bne found
        txa
        add #4
        tax
        lsl row
        brclr 4,row,scan_row
        clc
        rts
found   lsra
        lsra
        lsra
        lsra
column  lsra
        bcs scanned
        incx
        bra column
scanned rts

; About 6 ms.
pause   lda #3
        clrx
pausing decx
        bne pausing
        deca
        bne pausing
        rts

; The data sheet's way into 4-bit mode, which works from any state. The busy flag
; cannot be read until it is done.
lcd_start clr PORTA
        lda #$F7
        sta DDRA
        bsr pause       ; the LCD needs 15 ms after power comes
        bsr pause
        bsr wake
        bsr wake
        bsr wake
        bsr pause
        lda #$20
        bsr strobe
        lda #$28        ; 4 bits, two lines
        bsr command
        lda #$0E        ; display and cursor on
        bra command
wake    bsr pause
        lda #$30
        bra strobe

; Clears the LCD, and writes the text at offset X.
message lda #CLEAR
        bsr command
letter  lda texts,x
        beq written
        bsr print
        incx
        bra letter
written rts

; These send A to the LCD, and keep X.
command clr mode
        bra send
print   clr mode
        bset RS,mode
send    sta byte
        lda #$07        ; let go of the data lines
        sta DDRA
        lda #1<<RW
        sta PORTA
busy    bset E,PORTA
        lda PORTA       ; D7 is the busy flag
        bclr E,PORTA
        bset E,PORTA    ; the other half has to be read too
        bclr E,PORTA
        tsta
        bmi busy
        clr PORTA
        lda #$F7
        sta DDRA
        lda byte
        and #$F0
        bsr half
        lda byte
        lsla
        lsla
        lsla
        lsla
half    ora mode
strobe  sta PORTA
        bset E,PORTA
        bclr E,PORTA
        rts

ignore  rti

keys    fcc "123A456B789C*0#D"
code    fcc "6805"
texts
prompt  fcc "Enter code:"
        fcb 0
refusal fcc "Wrong. Again:"
        fcb 0
welcome fcc "Open"
        fcb 0

        org $7F8
        fdb ignore, ignore, ignore, start ; timer, INT, SWI, reset
