#pragma once

#include "api/operations/operations.h"

operation tests_post, scenario_schema_get;
