# shellcheck shell=bash
cp -r "$ROOT"/docs/ci/* .
export MCUD_URL=localhost:6805 CI_JOB_ID=123
examples
grep -q 'failures="0"' junit.xml
