#pragma once

#include "api/operations/operations.h"

bool breakpoints_list(struct call *call);
bool breakpoints_post(struct call *call);
bool breakpoints_delete_all(struct call *call);
bool breakpoints_get(struct call *call);
bool breakpoints_patch(struct call *call);
bool breakpoints_delete(struct call *call);
bool symbols_get(struct call *call);
bool symbols_put(struct call *call);
bool symbols_delete(struct call *call);
bool io_get(struct call *call);
bool stack_get(struct call *call);
bool recent_get(struct call *call);
bool diagnostics_get(struct call *call);
bool coverage_get(struct call *call);
bool coverage_put(struct call *call);
bool coverage_delete(struct call *call);
