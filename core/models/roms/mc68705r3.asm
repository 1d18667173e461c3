; The bootstrap ROM of the MC68705R3 and MC68705U3.

GAP         equ $F39
END_BIT     equ 4

            org $F80
            include "bootstrap.inc"

            org $FF6
            fdb start
