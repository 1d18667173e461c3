; The self-check ROM of the MC6805P2.

RAM         equ $40
            include "p_self_check.inc"
