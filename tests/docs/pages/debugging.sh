# shellcheck shell=bash
given_demo
curl -X PUT localhost:6805/v1/chips/demo/coverage -d '{"enabled":true}'
examples
expect /v1/chips/demo '.stop.reason == "watchpoint"'
[[ -s html/index.html ]]
