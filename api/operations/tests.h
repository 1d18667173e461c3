#pragma once

#include "api/operations/operations.h"
