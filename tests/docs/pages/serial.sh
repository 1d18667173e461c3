# shellcheck shell=bash
examples
expect /v1/chips/mon '.stop.reason == "until"'
