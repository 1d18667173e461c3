; The self-check ROM of the CDP6805F2. PB3-PB0 count through the tests and stay at the
; one that fails. A good part goes round and round.
;
; The board wires PA0-PA3 to port C, PA4-PA7 to PB4-PB7, and PA7 to IRQ as well.

RAM         equ $40
READER      equ $41
END_BIT     equ 3
CMOS        equ 1
BAD_IO      equ %1010           ; then the timer, RAM, ROM and interrupts

            org $4B7
start       lda #$0F
            sta DDRB
round       rsp
            lda #BAD_IO
            sta PORTB
            jsr port_test
            bsr judge
            clr TCR             ; the internal clock, undivided
            jsr timer_test
            bsr judge
            jsr ram_test
            bsr judge
            jsr rom_test
            bsr judge
            bset TCR6,TCR
            cli
            bra *               ; only the port test's edge on IRQ leads on,

external    clr TCR
            rti                 ; then only the timer's interrupt,

timer       brclr TCR7,TCR,*
            clr TCR
sleep       wait                ; and only its next, through the other vector
            bra sleep

passed      clr PORTB
            lda #32
flash       decx
            bne flash
            deca
            bne flash
            bra round

judge       bne *
            inc PORTB
            rts

ignore      rti

            org $78B
            include "ram_test.inc"

            org $7A4
            include "rom_test.inc"

            org $7BE
            include "timer_test.inc"

; Port A shifts zeros into all ones, and the inputs have to follow. Z is set for a
; pass, which leaves it an input.
port_test   lda #$FF
            sta PORTA
            sta DDRA
port_walk   lda PORTB
            ora #$0F
            and PORTC
            eor PORTA
            bne port_done
            lsl PORTA
            bcs port_walk
            sta DDRA
port_done   rts

; $7EB is the ROM's parity byte, which depends on the firmware.

            org $7EC
            fdb passed,timer,external,ignore,start
