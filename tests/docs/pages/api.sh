# shellcheck shell=bash
mcud asm --model mc68705p5 "$ROOT/api/examples/blink.asm" -o blink.s19
examples
expect /v1/chips/demo '.running and .cycles >= 2000000'
