# shellcheck shell=bash
given_demo
curl localhost:6805/v1/chips/demo/run -d '{"cycles":5000}'
examples
expect /v1/chips/twin '.cycles > 1100 and .cycles <= 1200'
