; Echoes the serial line in capitals.

CR      equ $0D
LF      equ $0A

        org $F000
start   lds #$FF
        ldaa #$05       ; a bit in 128 cycles
        staa RMCR
        ldaa #%00001010 ; RE and TE
        staa TRCSR

loop    ldab TRCSR
        bpl loop        ; until RDRF
        ldaa RDR
        cmpa #'a'
        blo echo
        cmpa #'z'
        bhi echo
        suba #'a'-'A'
echo    bsr send
        cmpa #CR
        bne loop
        ldaa #LF
        bsr send
        bra loop

; Sends the character in A.
send    ldab TRCSR
        bitb #%00100000 ; TDRE
        beq send
        staa TDR
        rts

        org $FFFE
        fdb start       ; the reset vector
