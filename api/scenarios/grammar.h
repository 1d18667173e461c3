/* The shape of a scenario. */
#pragma once

#include "api/scenarios/shape.h"

extern const struct shape scenario_shape, steps_shape;
