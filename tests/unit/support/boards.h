/* Boards for tests. Each of these fails the test where the real call would report an error. */
#pragma once

#include "core/board/run.h"
#include "core/formats/image.h"
#include "support/test.h"

/* An erased chip at the default clock, with no trace. */
struct board *blank_board(const char *model);
struct board *configured_board(const struct chip_config *config);
void attach_memory(struct board *board, const struct device_type *type, uint32_t start, uint32_t size);
/* These load an image, which they free, and attach a trace and a serial log. */
void load_image(struct board *board, struct image *image);
struct board *board_with_image(const struct chip_config *config, struct image *image);
/* Frees the board, its trace and its serial log. */
void finish(struct board *board);

enum stop_reason run_cycles(struct board *board, cycle_t cycles);
enum stop_reason run_steps(struct board *board, uint64_t steps);
/* Fails unless the PC gets there within `limit` cycles. */
void run_until_pc(struct board *board, uint16_t address, cycle_t limit);

unsigned pin_named(const struct board *board, const char *name);
enum level level_of(const struct board *board, const char *pin);
void drive(struct board *board, const char *pin, enum drive_kind kind);
void drive_at(struct board *board, const char *pin, enum drive_kind kind, cycle_t cycle);
void drive_millivolts(struct board *board, const char *pin, int32_t millivolts);
/* The first edges of one pin in the trace; returns how many. */
size_t edges_of(const struct board *board, const char *pin, struct edge *edges, size_t capacity);

/* Stores the board and loads it again. The trace and the log move to the new board, and the old one is freed.
 */
struct board *reloaded(struct board *board);
void assert_same_state(const struct board *a, const struct board *b);
