; The bootstrap ROM of the MC68705P5.

GAP         equ $785
END_BIT     equ 3

            org $785
            include "bootstrap.inc"

; It starts in the EPROM. Erased, $782-$784 are a BRSET that falls into the ROM;
; programmed with $20 $FE they are an endless loop, which is the software lock.
            org $7F6
            fdb $782
