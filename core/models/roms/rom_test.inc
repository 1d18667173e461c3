; The exclusive OR of all bytes from $080 up must be $FF. For a pass Z is set, and
; A and X are 0. It builds "eor page,x / rts" in the four bytes from READER, and
; stops when END_BIT of the page is set.
rom_test    lda #$D8
            sta READER
            clra
            sta READER+1
            sta READER+2
            ldx #$81
            stx READER+3
            decx
rom_byte    jsr READER
            incx
            bne rom_byte
            inc READER+1
            brclr END_BIT,READER+1,rom_byte
            coma
            rts
