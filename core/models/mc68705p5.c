#include "core/cpu/cpu.h"
#include "core/models/m6805_parts.h"
#include "core/peripherals/interrupt_pin.h"
#include "core/peripherals/port.h"
#include "core/peripherals/timer8.h"

enum { PA0, PB0 = 8, PC0 = 16, INT = 20, TIMER, RESET, VCC, VPP, SIGNALS };
enum { PORT_A, PORT_B, PORT_C, TIMER_UNIT, INT_UNIT };

static const struct thresholds int_thresholds = {1500, 4000};
static const struct thresholds reset_thresholds = {800, 4000};

/* clang-format off */
static const struct pin_spec pins[] = {
    {"PA0", 20}, {"PA1", 21}, {"PA2", 22}, {"PA3", 23}, {"PA4", 24}, {"PA5", 25}, {"PA6", 26}, {"PA7", 27},
    {"PB0", 12}, {"PB1", 13}, {"PB2", 14}, {"PB3", 15}, {"PB4", 16}, {"PB5", 17}, {"PB6", 18}, {"PB7", 19},
    {"PC0", 8},  {"PC1", 9},  {"PC2", 10}, {"PC3", 11},
    {"INT",   2,  PIN_INPUT,  DEFAULT_HIGH, &int_thresholds},
    {"TIMER", 7,  PIN_INPUT,  DEFAULT_HIGH},
    {"RESET", 28, PIN_INPUT,  DEFAULT_HIGH, &reset_thresholds},
    {"VCC",   3,  PIN_SUPPLY, DEFAULT_HIGH},
    {"VPP",   6,  PIN_SUPPLY, DEFAULT_HIGH},
    {"VSS",   1,  PIN_GROUND},
    {"EXTAL", 4,  PIN_CLOCK},
    {"XTAL",  5,  PIN_CLOCK},
};

static const struct region regions[] = {
    {REGION_IO,        0x000, 0x00F},
    {REGION_RAM,       0x010, 0x07F},
    {REGION_EPROM,     0x080, 0x784},
    {REGION_BOOTSTRAP, 0x785, 0x7F7},
    {REGION_EPROM,     0x7F8, 0x7FF},
};

static const struct io_register registers[] = {
    {"PORTA", 0x000, PORT_A, PORT_DATA, {"PA7", "PA6", "PA5", "PA4", "PA3", "PA2", "PA1", "PA0"}},
    {"PORTB", 0x001, PORT_B, PORT_DATA, {"PB7", "PB6", "PB5", "PB4", "PB3", "PB2", "PB1", "PB0"}},
    {"PORTC", 0x002, PORT_C, PORT_DATA, {NULL, NULL, NULL, NULL, "PC3", "PC2", "PC1", "PC0"}},
    {"DDRA",  0x004, PORT_A, PORT_DDR},
    {"DDRB",  0x005, PORT_B, PORT_DDR},
    {"DDRC",  0x006, PORT_C, PORT_DDR},
    {"TDR",   0x008, TIMER_UNIT, TIMER8_TDR},
    {"TCR",   0x009, TIMER_UNIT, TIMER8_TCR, {"TIR", "TIM", "TIN", "TIE", "PSC", "PS2", "PS1", "PS0"}},
};

static const struct vector vectors[] = {{"TIMER", 0x7F8}, {"INT", 0x7FA}, {"SWI", 0x7FC}, {"RESET", 0x7FE}};

static const struct mor_field mor_fields[] = {
    {"CLK",  0x80, "Oscillator: 0 crystal, 1 RC"},
    {"TOPT", 0x40, "Timer: 0 set by TCR, 1 fixed by this register"},
    {"CLS",  0x20, "Timer clock: 0 internal, 1 the TIMER pin"},
    {"TIE",  0x10, "TCR's TIE after reset, with TOPT 0"},
    {"SNM",  0x08, "Secure mode: a programmer cannot read the EPROM"},
    {"P2",   0x04, "Prescaler select, bit 2"},
    {"P1",   0x02, "Prescaler select, bit 1"},
    {"P0",   0x01, "Prescaler select, bit 0"},
};

static const struct unit_spec units[] = {
    [PORT_A] = {"port-a", &port_peripheral, &(const struct port_config){PA0, 8, .pull_ups = 0xFF}},
    [PORT_B] = {"port-b", &port_peripheral, &(const struct port_config){PB0, 8}},
    [PORT_C] = {"port-c", &port_peripheral, &(const struct port_config){PC0, 4}},
    [TIMER_UNIT] = {"timer", &timer8_peripheral, &(const struct timer8_config){TIMER}},
    [INT_UNIT] = {"int", &interrupt_pin_peripheral,
                  &(const struct interrupt_pin_config){INT, INTERRUPT_EXTERNAL, .latches_edge = true}},
};
/* clang-format on */

const struct model mc68705p5 = {
    .name = "mc68705p5",
    .description = "HMOS 6805 with 1,804 bytes of EPROM, 112 bytes of RAM, 20 port pins and an 8-bit timer",
    .package = "DIP-28",
    .instructions = &m6805_hmos_set,
    .address_space = 0x800,
    .stack_first = 0x060,
    .stack_last = 0x07F,
    .stacked_pch_ones = 0xF8,
    .clock_divider = 4,
    .min_clock_hz = 400000,
    .max_clock_hz = 4200000,
    MODEL_TABLE(pin, pins),
    .signal_count = SIGNALS,
    .supply_pin = VCC,
    .reset_pin = RESET,
    .thresholds = {800, 2000},
    MODEL_TABLE(region, regions),
    MODEL_TABLE(register, registers),
    MODEL_TABLE(vector, vectors),
    MODEL_TABLE(unit, units),
    .mor_address = 0x784,
    .mor_security = 0x08,
    MODEL_TABLE(mor_field, mor_fields),
};
