; The self-check of the P series. PC3-PC0 count through the tests and stay at the one
; that fails. A good part goes round and round. The including file defines RAM.

READER      equ $40
END_BIT     equ 3
BAD_IO      equ %1011           ; then RAM, ROM, and the timer or interrupts

            org $784
start       lda #$0F
            sta DDRC
round       rsp
            lda #BAD_IO
            sta PORTC
            lda PORTA           ; nothing may hold a pin low
            and PORTB
            coma
            bsr judge
            bsr ram_test
            bsr judge
            bsr rom_test
            bsr judge
            bil *               ; INT is stuck low
            clr TCR
            cli
            bra *               ; only the timer's interrupt leads on

timer       brclr TIR,TCR,*
            clr PORTC
            lda #32
flash       decx
            bne flash
            deca
            bne flash
            bra round

judge       bne *
            inc PORTC
            rts

ignore      rti

            include "ram_test.inc"
            include "rom_test.inc"

; $7EF is the ROM's parity byte, which depends on the firmware.

            org $7F0
            fdb timer,ignore,ignore,start
