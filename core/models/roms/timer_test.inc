; In 128 cycles the timer must count a power of two. Call it with the internal clock
; selected and interrupts masked; it unmasks the timer's. Z is set for a pass.
timer_test  bclr 6,TCR
            lda TDR
            if CMOS
            ldx #20
            brn *
            else
            ldx #15
            nop
            endif
timer_wait  decx
            bne timer_wait
            sub TDR
            beq timer_dead
timer_shift lsra
            bcc timer_shift
            rts
timer_dead  inca
            rts
