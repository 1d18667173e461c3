/* A board is a timeline with things on it, and what gets run, copied and stored. A lone chip is a board of
 * one, with a net for each pin that the chip and the outside can both drive. */
#pragma once

#include "core/board/schedule.h"
#include "core/board/serial.h"
#include "core/board/trace.h"
#include "core/chip/chip.h"
#include "core/devices/device_set.h"

struct board {
    struct chip *chip;
    struct drive outside[MODEL_MAX_PINS];
    struct schedule schedule;
    struct device_set devices;
    struct serial serial;

    /* None of the rest is state: it has no simulated effect. */
    struct trace *trace;           /* where edges go, or NULL; not the board's to free */
    struct serial_log *serial_log; /* the same, for what the chip sends */
    struct serial_search *serial_search;
    bool exact_only; /* turns off the fast loop and the skipping of idle time */
    struct pin_watch {
        bool armed, hit;
        uint8_t pin, level;
    } watch;
};

/* A board with one erased chip, powered up and at cycle 0. */
struct board *board_create(const struct chip_config *config, struct error *error);
/* The same with the chip not yet powered, for a loader to fill in. */
struct board *board_create_unpowered(const struct chip_config *config, struct error *error);
/* The copy has no trace and no serial log. */
struct board *board_clone(const struct board *board, struct error *error);
void board_free(struct board *board);

/* Starts the timeline again from a cold power-up at cycle 0, with this configuration of the same model. The
 * chip keeps its permanent memory, the devices their contents, and the outside its drives, but for one that
 * had the supply off. Scheduled inputs and the serial queue are dropped, and nothing is traced. A new mode
 * must reach every device. */
bool board_restart(struct board *board, const struct chip_config *config, struct error *error);

/* What the outside drives, now or from a later cycle on. */
void board_drive(struct board *board, unsigned pin, struct drive drive);
bool board_drive_at(struct board *board, struct scheduled_input input, struct error *error);
void board_switch_supply(struct board *board, bool on);

/* A driver of this pin's net changed. */
void board_update_net(struct board *board, unsigned pin, cycle_t now);
/* Has every pin take in its net, with no edges. */
void board_sense_nets(struct board *board);
/* Carries out all that is due up to and including `now`: within a cycle inputs first, then peripherals. It
 * stops early if that abandons the instruction under way. */
void board_settle(struct board *board, cycle_t now);
