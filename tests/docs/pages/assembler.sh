# shellcheck shell=bash
cp "$ROOT/api/examples/blink.asm" .
examples
[[ -s blink.s19 && -s blink.lst ]]
