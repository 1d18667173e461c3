/* Chips with random code and random inputs, for property tests. */
#pragma once

#include "support/members.h"

struct member *random_member(const struct model *model, uint64_t seed);
uint16_t random_code_address(const struct model *model, uint64_t *seed);
void start_serial_traffic(struct member *member, uint64_t *seed);
/* Within the first `span` cycles. */
void schedule_random_inputs(struct member *member, cycle_t span, uint64_t *seed);

void assert_same_trace(const struct trace *a, const struct trace *b);
