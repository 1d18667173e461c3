; Sleeps until a key is pressed, for an MC68HC705J1A with a 4 MHz crystal.
;
; STOP turns the oscillator off. The key pulls PA0 high, which the PIRQ option makes
; an interrupt. The lamp on PA7 (low is lit) then burns for half a second, which the
; CPU spends in WAIT with only the timer running.

LAMP    equ 7
TICKS   equ 8           ; real-time interrupts, of 65.5 ms each

        org $C0
left    rmb 1           ; ticks until the lamp goes out

        org $300
start   lda #1<<LAMP
        sta PORTA
        sta DDRA        ; the other pins keep their pulldowns, so none floats

sleep   bset LAMP,PORTA
        stop            ; also unmasks interrupts
        bclr LAMP,PORTA
        lda #1<<RTIE|1<<RTIFR|1<<RT1|1<<RT0
        sta TSCR
doze    wait
        tst left
        bne doze
        bra sleep

key     lda #TICKS      ; another press, or a bounce, starts the time again
        sta left
ignore  rti

tick    bset RTIFR,TSCR
        dec left
        rti

        org MOR
        fcb $04         ; PIRQ: PA0 to PA3 interrupt

        org $7F8
        fdb tick, key, ignore, start ; timer, IRQ, SWI, reset
