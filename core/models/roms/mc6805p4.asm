; The self-check ROM of the MC6805P4.

RAM         equ $10
            include "p_self_check.inc"
