; The self-check ROM of the MC6805R2. PC3-PC0 count through the tests and stay at the
; one that fails; a low pin lights its lamp. A good part goes round 7 times a second
; at 4 MHz. Small pieces fill the room between the four fixed entry points.
;
; The board wires each pin of port A to the same pin of port B, and PC7 to INT.

RAM         equ $40
READER      equ $40
END_BIT     equ 4
CMOS        equ 0
TO_INT      equ 7
BAD_IO      equ %1010           ; then the timer, RAM, ROM, A/D and interrupts

            org $F38
start       lda PORTC           ; with a bad port C no lamp lights
            coma
            bne *
            lda #1<<TO_INT|$0F
            sta DDRC
round       rsp
            lda #1<<TO_INT|BAD_IO
            sta PORTC
            ldx #1
            bsr port_test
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
            bset TIM,TCR
            bclr TO_INT,PORTC
            cli
            bra *               ; only INT leads on,

external    clr TCR
            rti                 ; and then only the timer's interrupt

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

; Port B and then port A shift zeros into all ones, and the other has to follow. Call
; it with X = 1. Z is set for a pass, which leaves both as inputs.
port_test   lda #$FF
            sta PORTA,x
            sta DDRA,x
port_walk   lda PORTA
            eor PORTB
            bne port_done
            lsl PORTA,x
            bcs port_walk
            sta DDRA,x
            lsrx
            bcs port_test
port_done   rts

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
            fdb timer,external,ignore,start
