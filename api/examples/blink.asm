; Blinks a lamp on PA0 twice a second, with a 4 MHz crystal.

LAMP    equ 0           ; its bit in port A
TICKS   equ 8           ; timer interrupts in half a period

        org $10
left    rmb 1           ; interrupts until the lamp changes

        org $100
start   clr PORTA
        lda #1<<LAMP
        sta DDRA        ; the lamp's pin is an output
        lda #TICKS
        sta left
        lda #%00001111  ; count every 128 cycles, and interrupt at zero
        sta TCR
        cli
idle    bra idle

tick    bclr TIR,TCR    ; every 256 counts: 32.768 ms
        dec left
        bne done
        lda #TICKS
        sta left
        lda PORTA
        eor #1<<LAMP
        sta PORTA
done    rti

        org $7F8
        fdb tick, done, done, start ; timer, INT, SWI, reset
