    {"POST PUT", "/v1/tests",             tests_post,       ROUTE_TAKES_FILE, .query = "format fail keep filter"},
    {"POST PUT", CHIP "/tests",           tests_post,       ROUTE_TAKES_FILE, .query = "format fail keep filter"},
    {"GET",      "/v1/scenario-schema",   scenario_schema_get},
