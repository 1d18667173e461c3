#pragma once

#include "core/models/model.h"

extern const struct model mc68701u4;

#define M6801_PARTS &mc68701u4
