# shellcheck shell=bash
for name in a b; do
    curl localhost:6805/v1/chips -d "{\"name\":\"$name\",\"model\":\"mc68701u4\"}"
    curl -T tests/api/m6801-firmware/monitor.asm "localhost:6805/v1/chips/$name/firmware"
done
examples
expect /v1/chips/b '.cycles >= 10000'
