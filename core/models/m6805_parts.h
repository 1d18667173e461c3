#pragma once

#include "core/models/model.h"

extern const struct model mc68705p5;

#define M6805_PARTS &mc68705p5
