/* A 6801 with a few lines of firmware, and what tests do to it. */
#pragma once

#include <stdio.h>
#include <string.h>

#include "support/assemble.h"
#include "support/boards.h"

/* The data sheet's addresses, so that a wrong one in a model shows. */
enum {
    DDR1,
    DDR2,
    PORT1,
    PORT2,
    DDR3,
    DDR4,
    PORT3,
    PORT4,
    TCSR,
    COUNTER,
    OCR1 = 0x0B,
    ICR1 = 0x0D,
    P3CSR = 0x0F,
    RMCR,
    TRCSR,
    RDR,
    TDR,
    RAMCR,
    ALTCOUNTER,
    TCR1 = 0x17,
    TCR2,
    TSR,
    OCR2,
    OCR3 = 0x1C,
    ICR2 = 0x1E,
};

#define START 0xF800
/* Each interrupt has a handler of its own that only spins, unless the firmware defines one for all. */
enum {
    ON_SCI = 0xFF00,
    ON_TOF = 0xFF02,
    ON_OCF = 0xFF04,
    ON_ICF = 0xFF06,
    ON_IRQ1 = 0xFF08,
    ON_SWI = 0xFF0A,
    ON_NMI = 0xFF0C
};

/* The counter starts three cycles before the first instruction, which is in cycle 0. */
#define CYCLE_OF_COUNT(count) ((count)-3)

static inline struct chip_config config_in_mode(const char *model, int mode)
{
    struct chip_config config = {model_find(model), CHIP_DEFAULT_CLOCK_HZ};
    const struct option_spec *option = &config.model->options[M6801_MODE_OPTION];
    while (option->choices[config.options[M6801_MODE_OPTION]].value != mode)
        assert_true(++config.options[M6801_MODE_OPTION] < option->choice_count);
    return config;
}

static inline struct board *empty_board(const char *model, int mode)
{
    struct chip_config config = config_in_mode(model, mode);
    return configured_board(&config);
}

/* Loads `code` at START with a branch to itself after it, and vectors where the chip's mode has them. */
static inline struct board *load(struct board *board, const char *code)
{
    char source[4096];
    snprintf(source, sizeof source,
             " org $F800\n%s\n bra *\n"
             " org $FF00\n bra *\n bra *\n bra *\n bra *\n bra *\n bra *\n bra *\n"
             " org %u\n"
             " ifdef handler\n fdb handler,handler,handler,handler,handler,handler,handler\n"
             " else\n fdb $FF00,$FF02,$FF04,$FF06,$FF08,$FF0A,$FF0C\n endif\n fdb $F800\n",
             code, board->chip->vector_top - 14U);
    load_image(board, assemble_or_fail(board->chip->model, source));
    return board;
}

/* Has external ROM wherever the mode needs it to run `code`. */
static inline struct board *part_with(const char *model, int mode, const char *code)
{
    struct board *board = empty_board(model, mode);
    if (board->chip->vector_top == 0xBFFE)
        attach_memory(board, &rom_device, 0xBF00, 0x100);
    else if (mode <= 3)
        attach_memory(board, &rom_device, 0xF800, 0x800);
    return load(board, code);
}

static inline struct board *u4_with(const char *code)
{
    return part_with("mc68701u4", 7, code);
}

/* Asleep for good, so that a run stops in exactly the cycle asked for. It stands in cycle 12. */
static inline struct board *asleep(const char *model, int mode)
{
    struct board *board = part_with(model, mode, " lds #$FF\n wai");
    run_cycles(board, 12);
    return board;
}

static inline void run_to(struct board *board, cycle_t cycle)
{
    run_cycles(board, cycle - board->chip->cycles);
}

static inline unsigned peek(const struct board *board, unsigned address)
{
    return bus_peek(board->chip, address);
}

static inline unsigned peek16(const struct board *board, unsigned address)
{
    return peek(board, address) << 8 | peek(board, address + 1);
}

/* Accesses as the CPU makes them, in the cycle in which the chip stands. */
static inline unsigned cpu_read(struct board *board, unsigned address)
{
    return bus_read(board->chip, address, 1);
}

static inline void cpu_write(struct board *board, unsigned address, unsigned value)
{
    bus_write(board->chip, address, value, 1);
}

static inline void cpu_write16(struct board *board, unsigned address, unsigned value)
{
    cpu_write(board, address, value >> 8);
    cpu_write(board, address + 1, value & 0xFF);
}

static inline struct registers registers_of(const struct board *board)
{
    return board->chip->cpu.registers;
}

static inline void pulse_reset(struct board *board)
{
    struct error error;
    assert_true(board_pulse_reset(board, &error));
}

static inline void pulse_low(struct board *board, const char *pin)
{
    drive(board, pin, DRIVE_LOW);
    drive(board, pin, DRIVE_HIGH);
}

static inline void drive_port(struct board *board, const char *bit_0, unsigned value)
{
    for (unsigned bit = 0; bit < 8; bit++)
        board_drive(board, pin_named(board, bit_0) + bit,
                    (struct drive){value >> bit & 1 ? DRIVE_HIGH : DRIVE_LOW});
}

static inline void send_text(struct board *board, const char *text, bool back_to_back)
{
    struct error error;
    assert_true(serial_send(board, (struct span){(const uint8_t *)text, strlen(text)}, back_to_back, &error));
}

static inline const char *serial_text(const struct board *board)
{
    return (const char *)serial_log_since(board->serial_log, 0).data;
}
