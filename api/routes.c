#include "api/routes.h"

#include "api/operations/operations.h"

#define CHIP "/v1/chips/{chip}"
#define EDITS (ROUTE_CHANGES | ROUTE_CHANGES_BOARD)
#define INPUT (EDITS | ROUTE_IS_INPUT)
#define BOARD "/v1/boards/{board}"
#define FILE_QUERY "format address dialect"

/* clang-format off */
const struct route routes[] = {
    /* The daemon */
    {"GET",      "/healthz",              health_get},
    {"GET",      "/openapi.json",         openapi_get},

    /* Models */
    {"GET",      "/v1/models",            models_list,      .query = "limit after"},
    {"GET",      "/v1/models/{model}",    models_get},

    /* Chips */
    {"GET",      "/v1/chips",             chips_list,       .query = "label limit after"},
    {"POST",     "/v1/chips",             chips_create,     ROUTE_CHANGES | ROUTE_TAKES_IMPORT,
                 "model name clock_hz options seed labels ttl from example import", .chip_field = "from"},
    {"DELETE",   "/v1/chips",             chips_delete_labelled, ROUTE_CHANGES, .query = "label"},
    {"GET",      CHIP,                    chips_get},
    {"PATCH",    CHIP,                    chips_patch,      EDITS, "name clock_hz options seed labels ttl"},
    {"DELETE",   CHIP,                    chips_delete,     ROUTE_CHANGES | ROUTE_TAKES_NO_BOARD},

    /* Firmware */
    {"PUT POST", CHIP "/firmware",        firmware_put,     INPUT | ROUTE_TAKES_FILE, .query = FILE_QUERY},
    {"GET",      CHIP "/firmware",        firmware_get,     .query = "format"},
    {"POST PUT", CHIP "/eprom/program",   eprom_program,    INPUT | ROUTE_TAKES_FILE, .query = FILE_QUERY},
    {"POST PUT", CHIP "/eprom/verify",    eprom_verify,     ROUTE_TAKES_FILE, .query = FILE_QUERY},
    {"POST",     CHIP "/eprom/erase",     eprom_erase,      INPUT},
    {"GET",      CHIP "/mor",             mor_get},
    {"PUT",      CHIP "/mor",             mor_put,          INPUT, "value fields"},
    {"POST PUT", "/v1/assemble",          source_assemble,  ROUTE_TAKES_FILE, .query = "model dialect format"},
    {"GET",      CHIP "/source",          source_get},

    /* Memory and pins */
    {"GET",      CHIP "/memory/{address}", memory_get,      .query = "length"},
    {"PUT",      CHIP "/memory/{address}", memory_put,      INPUT, "data"},
    {"GET",      CHIP "/registers",       registers_get},
    {"PATCH",    CHIP "/registers",       registers_patch,  INPUT | ROUTE_CHECKS_FIELDS},
    {"GET",      CHIP "/pins",            pins_get},
    {"PATCH",    CHIP "/pins",            pins_patch,       INPUT | ROUTE_CHECKS_FIELDS, .query = "at"},
    {"POST",     CHIP "/reset",           reset_post,       INPUT},
    {"POST",     CHIP "/power",           power_post,       INPUT, "on"},
    {"POST PUT", CHIP "/serial",          serial_post,      INPUT | ROUTE_TAKES_FILE, .query = "format pace"},
    {"GET",      CHIP "/serial",          serial_get,       ROUTE_STREAMS, .query = "since format follow"},

    /* Running */
    {"POST",     CHIP "/step",            step_post,        EDITS, "count over out timeout"},
    {"POST",     CHIP "/run",             run_post,         EDITS, "cycles time until timeout"},
    {"POST",     CHIP "/start",           start_post,       EDITS, "speed"},
    {"POST",     CHIP "/stop",            stop_post,        EDITS},
    {"POST",     CHIP "/bus",             bus_post,         EDITS, "cycles until", .query = "format"},
    {"GET",      CHIP "/trace",           trace_get,        .query = "since until pins limit after format"},
    {"GET",      CHIP "/events",          events_get,       ROUTE_STREAMS, .query = "pins"},

    /* Debugging */
    {"GET",      CHIP "/disassembly",     disassembly_get,  .query = "address count format"},
    {"GET",      CHIP "/symbols",         symbols_get},
    {"PUT POST", CHIP "/symbols",         symbols_put,      EDITS | ROUTE_TAKES_FILE, .query = "dialect"},
    {"DELETE",   CHIP "/symbols",         symbols_delete,   EDITS},
    {"GET",      CHIP "/io",              io_get},
    {"GET",      CHIP "/stack",           stack_get},
    {"GET",      CHIP "/recent",          recent_get,       .query = "count"},
    {"GET",      CHIP "/diagnostics",     diagnostics_get},

    {"GET",      CHIP "/breakpoints",     breakpoints_list},
    {"POST",     CHIP "/breakpoints",     breakpoints_post, EDITS,
                 "pc line file read write length diagnostic if skip enabled"},
    {"DELETE",   CHIP "/breakpoints",     breakpoints_delete_all, EDITS},
    {"GET",      CHIP "/breakpoints/{id}", breakpoints_get},
    {"PATCH",    CHIP "/breakpoints/{id}", breakpoints_patch, EDITS, "if skip enabled"},
    {"DELETE",   CHIP "/breakpoints/{id}", breakpoints_delete, EDITS},

    {"GET",      CHIP "/coverage",        coverage_get,     .query = "format"},
    {"PUT",      CHIP "/coverage",        coverage_put,     EDITS, "enabled"},
    {"DELETE",   CHIP "/coverage",        coverage_delete,  EDITS},

    /* History */
    {"POST",     CHIP "/rewind",          rewind_post,      EDITS, "cycle until"},
    {"GET",      CHIP "/snapshots",       snapshots_get,    .query = "limit after"},
    {"POST",     CHIP "/snapshots",       snapshots_post,   ROUTE_CHANGES, "name"},
    {"POST",     CHIP "/snapshots/{snapshot}/restore", snapshots_restore, EDITS},
    {"DELETE",   CHIP "/snapshots/{snapshot}", snapshots_remove, ROUTE_CHANGES},
    {"GET",      CHIP "/export",          export_get},

    /* Devices */
    {"GET",      "/v1/device-types",      device_types_list, .query = "limit after"},
    {"GET",      "/v1/device-types/{type}", device_types_get},
    {"GET",      CHIP "/devices",         devices_list,     .query = "limit after"},
    {"GET",      CHIP "/devices/{device}", devices_get},
    {"PUT",      CHIP "/devices/{device}", devices_put,     EDITS | ROUTE_CHECKS_FIELDS},
    {"PATCH",    CHIP "/devices/{device}", devices_patch,   INPUT | ROUTE_CHECKS_FIELDS},
    {"PUT POST", CHIP "/devices/{device}/contents", device_contents_put, INPUT | ROUTE_TAKES_FILE,
                 .query = FILE_QUERY " fill"},
    {"DELETE",   CHIP "/devices/{device}", devices_delete,  EDITS},
    {"GET",      "/v1/examples",          examples_list},
    {"GET",      "/v1/examples/{example}", examples_get},

    /* Boards */
    {"GET",      "/v1/boards",            boards_list,      .query = "limit after"},
    {"POST",     "/v1/boards",            boards_create,    ROUTE_CHANGES | ROUTE_TAKES_IMPORT, "name import example"},
    {"GET",      BOARD,                   boards_get},
    {"PUT",      BOARD,                   boards_put,       ROUTE_CHANGES, "chips wires", .chip_field = "chips"},
    {"DELETE",   BOARD,                   boards_delete,    ROUTE_CHANGES, .query = "with_chips"},
    {"GET",      BOARD "/trace",          board_trace_get,  .query = "since until pins limit after format"},
    {"GET",      BOARD "/export",         export_get},

    /* Tests */
    {"POST PUT", "/v1/tests",             tests_post,       ROUTE_TAKES_FILE, .query = "format fail keep filter"},
    {"POST PUT", CHIP "/tests",           tests_post,       ROUTE_TAKES_FILE, .query = "format fail keep filter"},
    {"GET",      "/v1/scenario-schema",   scenario_schema_get},
    {NULL},
};
/* clang-format on */
