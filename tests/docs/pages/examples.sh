# shellcheck shell=bash
mcud asm --model mc68705p5 "$ROOT/docs/ci/lamp.asm" -o program.s19
examples
expect /v1/chips/burner/devices/verified .lit
