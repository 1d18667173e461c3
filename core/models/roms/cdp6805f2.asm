; The self-check ROM of the CDP6805F2. PB3-PB0 count through the tests and stay at the
; one that fails. A good part goes round and round.

RAM         equ $40
READER      equ $41
END_BIT     equ 3
CMOS        equ 1
BAD_TIMER   equ %1011           ; then RAM, ROM and interrupts

            org $4B7
start       jsr port_test       ; with a bad port, no pin is driven
            bne *
            lda PORTC
            coma
            bne *
            lda #$0F
            sta DDRB
round       rsp
            lda #BAD_TIMER
            sta PORTB
            clr TCR             ; the internal clock, undivided
            jsr timer_test
            bsr judge
            jsr ram_test
            bsr judge
            jsr rom_test
            bsr judge
            bil *               ; IRQ is stuck low
            clr TCR
            cli
            bra *               ; only the timer's interrupt leads on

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
            include "port_test.inc"

; $7EB is the ROM's parity byte, which depends on the firmware.

            org $7EC
            fdb passed,timer,ignore,ignore,start
