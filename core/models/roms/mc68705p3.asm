; The bootstrap ROM of the MC68705P3.

GAP         equ $785
END_BIT     equ 3

            org $785
            include "bootstrap.inc"

            org $7F6
            fdb start
