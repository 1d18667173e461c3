# shellcheck shell=bash
# Comes before a page's examples. PORT and DATABASE are those of the daemon that the test has started.
# A page that names port 6806 has a second daemon, with OTHER_PORT and OTHER_DATABASE.
set -Eeuo pipefail
trap 'echo "Failed: $BASH_COMMAND" >&2' ERR

# Whatever host an example names, it reaches the test's daemons and no other.
curl() {
    local call=(curl -q --silent --show-error --fail-with-body --noproxy '*'
        --connect-to ":6806:127.0.0.1:$OTHER_PORT" --connect-to "::127.0.0.1:$PORT" "$@")
    if [[ " $* " != *" -N "* ]]; then
        command "${call[@]}" || { echo "Refused: curl $*" >&2 && kill $$; }
        return
    fi
    # A stream has no end, so its status has to do.
    local stream status
    exec {stream}< <(exec "${call[@]}" --include)
    read -r -u "$stream" _ status _
    kill $! || true
    [[ $status == 200 ]]
}

# The test's daemon stands in for one that a page starts.
mcud() {
    case $1 in
    serve) ;;
    token) "$MCUD" token --db "$DATABASE" ;;
    *) "$MCUD" "$@" ;;
    esac
}

# expect PATH JQ_CONDITION [CURL_OPTION...]
expect() {
    curl "localhost:6805$1" "${@:3}" | jq --exit-status "debug | $2"
}

# Makes the chip "demo", which counts in RAM and shows the count on port A.
given_demo() {
    cat >main.asm <<'END'
count   equ $40
        org $100
start   lda #$FF
        sta DDRA
loop    inc count
        lda count
        sta PORTA
        bra loop
        org $7FE
        fdb start
END
    curl localhost:6805/v1/chips -d '{"name":"demo","model":"mc68705p5"}'
    curl -T main.asm localhost:6805/v1/chips/demo/firmware
}
