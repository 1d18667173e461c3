# shellcheck shell=bash
examples
grep -q enddefinitions demo.vcd
expect /v1/chips/demo '.running and .cycles >= 2000000 and .pins.PB0 == 1'
