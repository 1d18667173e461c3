    {"GET",      CHIP "/source",          source_get},
    {"GET",      CHIP "/disassembly",     disassembly_get,  .query = "address count format"},
    {"POST",     CHIP "/step",            step_post,        EDITS, "count timeout"},
    {"POST",     CHIP "/run",             run_post,         EDITS, "cycles time until timeout"},
