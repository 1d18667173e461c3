; Copies an external EPROM into the chip's own, then verifies it. A counter on
; port B addresses the external one, whose data is on port A.
;
; The including file sets the origin and defines
;   GAP       the first address past the MOR; there is no EPROM from here to the vectors
;   END_BIT   the bit of an address's high byte that is set past the top

CLEAR       equ 4               ; high zeroes the counter
COUNT       equ 3               ; the counter steps on the falling edge
VERIFIED    equ 2               ; lamps: low is lit
PROGRAMMED  equ 1
NO_VPP      equ 0               ; low switches VPP to 21 V
IDLE        equ 1<<CLEAR|1<<COUNT|1<<VERIFIED|1<<PROGRAMMED|1<<NO_VPP

RAM         equ $10
ticks       equ $7F             ; the stack is not used

; The program runs in RAM, so that it can count in its own operands.
start       ldx #body_end-body
copy        lda body-1,x
            sta RAM-1,x
            decx
            bne copy
            lda #IDLE-(1<<NO_VPP)
            jmp RAM

body        sta PORTB           ; begins a pass; X is 0
            lda #IDLE
            sta DDRB
            bclr CLEAR,PORTB
            clr <store_page
            clr <compare_page

next        lda <store_page
            bne past_ram
            tstx
            bpl skip
past_ram    cmp #GAP>>8
            bne cell
            cpx #GAP&$FF
            blo cell
            cpx #$F8
            blo skip

cell        lda PORTA
            brclr PROGRAMMED,PORTB,compare
            beq skip            ; an erased byte is $00 already
            bclr PLE,PCR
store       sta $700,x
            bclr PGE,PCR
            lda #221            ; 12,506 cycles: 50 ms with a 1 MHz crystal
            sta ticks
            lda #5
pulse       dec ticks
            bne pulse
            deca
            bne pulse
            bset PLE,PCR        ; sets PGE too
            bra skip

compare     cmp $700,x
            bne mismatch

skip        bclr COUNT,PORTB
            bset COUNT,PORTB
            incx
            bne next
            inc <store_page
            inc <compare_page
            brclr END_BIT,store_page,next

            brclr PROGRAMMED,PORTB,match
            lda #IDLE-(1<<PROGRAMMED)
            bra body

match       bclr VERIFIED,PORTB
            bra *

mismatch    bclr COUNT,PORTB    ; leaves the counter one past the bad address
            bra *
body_end

store_page   equ store+1-body+RAM
compare_page equ compare+1-body+RAM
