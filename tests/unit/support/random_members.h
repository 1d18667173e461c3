/* Chips with random code and random inputs, for property tests. */
#pragma once

#include "support/members.h"

/* With random options, and with memories on any external bus. The first seed also picks the mode. */
struct member *random_blank_member(const struct model *model, uint64_t *seed);
struct member *random_member(const struct model *model, uint64_t seed);
/* Its code is all of the instructions that the fast loop fuses. */
struct member *member_of_sequences(const struct model *model, uint64_t seed);
uint16_t random_code_address(const struct model *model, uint64_t *seed);
void start_serial_traffic(struct member *member, uint64_t *seed);
/* Within the first `span` cycles. A pin of a port is taken one time in `port_odds` that it comes up. */
void schedule_random_inputs(struct member *member, cycle_t span, unsigned port_odds, uint64_t *seed);

void assert_same_trace(const struct trace *a, const struct trace *b);
