# shellcheck shell=bash
OTHER_ADMIN=$("$MCUD" token --db "$OTHER_DATABASE")
examples
curl localhost:6806/v1/labs/ee201/chips/lab1 -H "Authorization: Bearer $TOKEN" | jq --exit-status '.shared["*"] == "read"'
curl localhost:6806/v1/labs/ee201 -H "Authorization: Bearer $OTHER_ADMIN"
