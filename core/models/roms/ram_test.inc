; Walks a bit through each byte from RAM up to $7D, and leaves them zero.
; Call it with the stack empty. Z is set for a pass.
ram_test    ldx #$7D
ram_cell    lda #1
ram_walk    sta ,x
            cmp ,x
            bne ram_done
            lsla
            bne ram_walk
            sta ,x
            decx
            cpx #RAM-1
            bne ram_cell
ram_done    rts
