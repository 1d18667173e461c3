# shellcheck shell=bash
examples
grep -q 'Student B.*/join/ee201/' links.csv
grep -q 'Student B' grades.csv
expect /v1/labs/ee201/assignments/lamp/check '.score == 10' -X POST -H "Authorization: Bearer $TOKEN"
