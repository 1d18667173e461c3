# shellcheck shell=bash
mcud asm --model mc68705p5 "$ROOT/docs/ci/lamp.asm" -o dump.bin
examples
grep -qi brset dump.asm
