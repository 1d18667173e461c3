; The self-check ROM of the MC6805R2. PC3-PC0 count through the tests and stay at the
; one that fails; a low pin lights its lamp. A good part goes round 7 times a second
; at 4 MHz. Small pieces fill the room between the four fixed entry points.

RAM         equ $40
READER      equ $40
END_BIT     equ 4
CMOS        equ 0
BAD_IO      equ %1010           ; then the timer, RAM, ROM, A/D and interrupts

            org $F38
start       lda PORTC           ; with a bad port C no lamp lights
            coma
            bne *
            lda #$0F
            sta DDRC
round       rsp
            lda #BAD_IO
            sta PORTC
            jsr port_test
            bsr judge
            jsr timer_test
            bsr judge
            bsr ram_test
            bsr judge
            bsr rom_test
            bsr judge
            ldx #4
            bsr adc_test
            bsr judge
            bil *               ; INT is stuck low
            clr TCR
            lda #2
            sta TDR
            cli
            bra *               ; only the timer's interrupt leads on

timer       brclr TIR,TCR,*
            jmp passed

            org $F6F
            include "ram_test.inc"

judge       bne *
            inc PORTC
            rts

ignore      rti

; $F89 is the ROM's parity byte, which depends on the firmware.

            org $F8A
            include "rom_test.inc"

; Converts the calibration channels. Call it with X = 4. Z is set for a pass.
            org $FA4
adc_test    stx ACR
            brclr ACR7,ACR,*
            lda ARR
            cmp levels-4,x
            bne adc_done
            incx
            cpx #8
            bne adc_test
adc_done    rts
levels      fcb $FF,$00,$40,$80

            include "port_test.inc"

            org $FCF
            include "timer_test.inc"

passed      clr PORTC
            lda #12
flash       decx
            bne flash
            deca
            bne flash
            jmp round

            org $FF0
            fdb timer,ignore,ignore,start
