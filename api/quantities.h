/* Fields that have a unit. They follow the rules of input.h. */
#pragma once

#include "api/input.h"

/* A number of cycles, or a time such as "10ms", which is rounded up to a cycle. At most CYCLE_MAX. */
bool input_duration(struct input input, const char *key, const struct chip *chip, cycle_t *cycles);
/* A time such as "30s", or a number of seconds; from 1 ms to ten years. */
bool input_wall_time(struct input input, const char *key, int64_t *milliseconds);
json_t *json_wall_time(int64_t milliseconds);

/* 0, 1, "z" or a voltage such as "2.5V". Unlike the others, this one must be present. */
bool input_drive(struct input input, const char *key, struct drive *drive);
json_t *json_drive(struct drive drive);
