; Ports B and A in turn must read all ones as inputs, so nothing may hold a pin low,
; and all zeros as outputs. They end as inputs. Z is set for a pass.
port_test   ldx #1
port_next   lda PORTA,x
            coma
            bne port_done
            sta PORTA,x
            deca
            sta DDRA,x
            lda PORTA,x
            clr DDRA,x
            tsta
            bne port_done
            decx
            bpl port_next
            clra
port_done   rts
