/* A board's state in its stored form (see core/base/fields.h). Equal boards give equal bytes.
 *
 * The memories that memory_export() gives are left out, to be stored beside it. */
#pragma once

#include "core/board/board.h"

/* Grows when a field changes its meaning, so that the decoder can tell which one it has. */
#define STATE_VERSION 1

void board_encode(const struct board *board, struct buffer *out);
/* Checks the range of every field, since the interpreters trust their state. */
struct board *board_decode(struct span record, const struct memories *memories, struct error *error);
