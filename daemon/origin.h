/* With no authentication, only this machine's own programs and the daemon's own page may call it. A browser
 * would otherwise let any site send requests here, directly or by pointing its name at 127.0.0.1. */
#pragma once

#include "core/base/error.h"

/* Either header may be NULL. */
bool origin_check(const char *host, const char *origin, struct error *error);
