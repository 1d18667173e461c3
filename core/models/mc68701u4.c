#include "core/cpu/cpu.h"
#include "core/models/m6801_parts.h"
#include "core/peripherals/interrupt_pin.h"
#include "core/peripherals/mode_latch.h"
#include "core/peripherals/port.h"
#include "core/peripherals/timer16.h"

enum { P10, P20 = 8, P30 = 13, P40 = 21, NMI = 29, IRQ1, SC1, SC2, RESET, VCC, VSB, SIGNALS };
enum { PORT_1, PORT_2, PORT_3, PORT_4, TIMER_UNIT, NMI_UNIT, IRQ1_UNIT, MODE_UNIT };
enum { MODE_OPTION };

static const struct thresholds reset_thresholds = {400, 4000};

/* clang-format off */
static const struct pin_spec pins[] = {
    {"P10", 13}, {"P11", 14}, {"P12", 15}, {"P13", 16}, {"P14", 17}, {"P15", 18}, {"P16", 19}, {"P17", 20},
    {"P20", 8},  {"P21", 9},  {"P22", 10}, {"P23", 11}, {"P24", 12},
    {"P30", 37}, {"P31", 36}, {"P32", 35}, {"P33", 34}, {"P34", 33}, {"P35", 32}, {"P36", 31}, {"P37", 30},
    {"P40", 29}, {"P41", 28}, {"P42", 27}, {"P43", 26}, {"P44", 25}, {"P45", 24}, {"P46", 23}, {"P47", 22},
    {"NMI",    4,  PIN_INPUT,  DEFAULT_HIGH},
    {"IRQ1",   5,  PIN_INPUT,  DEFAULT_HIGH},
    {"SC1",    39, PIN_INPUT,  DEFAULT_HIGH},
    {"SC2",    38, PIN_OUTPUT, DEFAULT_HIGH},
    {"RESET",  6,  PIN_INPUT,  DEFAULT_HIGH, &reset_thresholds},
    {"VCC",    7,  PIN_SUPPLY, DEFAULT_HIGH},
    {"VSB",    21, PIN_SUPPLY, DEFAULT_HIGH},
    {"VSS",    1,  PIN_GROUND},
    {"XTAL1",  2,  PIN_CLOCK},
    {"EXTAL2", 3,  PIN_CLOCK},
    {"E",      40, PIN_CLOCK},
};

static const struct region regions[] = {
    {REGION_IO,    0x0000, 0x001F},
    {REGION_RAM,   0x0040, 0x00FF},
    {REGION_EPROM, 0xF000, 0xFFFF},
};

static const struct io_register registers[] = {
    {"DDR1",  0x00, PORT_1, PORT_DDR},
    {"DDR2",  0x01, PORT_2, PORT_DDR},
    {"PORT1", 0x02, PORT_1, PORT_DATA, {"P17", "P16", "P15", "P14", "P13", "P12", "P11", "P10"}},
    {"PORT2", 0x03, PORT_2, PORT_DATA, {"PC2", "PC1", "PC0", "P24", "P23", "P22", "P21", "P20"}},
    {"DDR3",  0x04, PORT_3, PORT_DDR},
    {"DDR4",  0x05, PORT_4, PORT_DDR},
    {"PORT3", 0x06, PORT_3, PORT_DATA, {"P37", "P36", "P35", "P34", "P33", "P32", "P31", "P30"}},
    {"PORT4", 0x07, PORT_4, PORT_DATA, {"P47", "P46", "P45", "P44", "P43", "P42", "P41", "P40"}},
    {"TCSR",  0x08, TIMER_UNIT, TIMER16_TCSR,
     {"ICF1", "OCF1", "TOF", "EICI1", "EOCI1", "ETOI", "IEDG1", "OLVL1"}},
    {"COUNTERH", 0x09, TIMER_UNIT, TIMER16_COUNTER_HIGH, .alias = "COUNTER"},
    {"COUNTERL", 0x0A, TIMER_UNIT, TIMER16_COUNTER_LOW},
    {"OCR1H", 0x0B, TIMER_UNIT, TIMER16_OCR1_HIGH, .alias = "OCR1"},
    {"OCR1L", 0x0C, TIMER_UNIT, TIMER16_OCR1_LOW},
};

static const struct vector vectors[] = {
    {"SCI",  0xFFF0}, {"TOF", 0xFFF2}, {"OCF", 0xFFF4}, {"ICF",   0xFFF6},
    {"IRQ1", 0xFFF8}, {"SWI", 0xFFFA}, {"NMI", 0xFFFC}, {"RESET", 0xFFFE},
};

static const struct option_spec options[] = {
    [MODE_OPTION] = {"mode", OPTION_NUMBER, "The operating mode that weak straps on P20 to P22 select", {{7}}, 1},
};

static const struct unit_spec units[] = {
    [PORT_1] = {"port-1", &port_peripheral, &(const struct port_config){P10, 8, .reads_pins = true}},
    [PORT_2] = {"port-2", &port_peripheral,
                &(const struct port_config){P20, 5, .reads_pins = true, .shows_mode = true}},
    [PORT_3] = {"port-3", &port_peripheral, &(const struct port_config){P30, 8, .reads_pins = true}},
    [PORT_4] = {"port-4", &port_peripheral,
                &(const struct port_config){P40, 8, .pull_ups = 0xFF, .reads_pins = true}},
    [TIMER_UNIT] = {"timer", &timer16_peripheral, &(const struct timer16_config){PORT_2, 1 << 1}},
    [NMI_UNIT] = {"nmi", &interrupt_pin_peripheral,
                  &(const struct interrupt_pin_config){NMI, INTERRUPT_NMI, .latches_edge = true}},
    [IRQ1_UNIT] = {"irq1", &interrupt_pin_peripheral,
                   &(const struct interrupt_pin_config){IRQ1, INTERRUPT_EXTERNAL}},
    [MODE_UNIT] = {"mode", &mode_latch_peripheral, &(const struct mode_latch_config){P20, MODE_OPTION}},
};
/* clang-format on */

const struct model mc68701u4 = {
    .name = "mc68701u4",
    .description = "6801 with 4 KB of EPROM, 192 bytes of RAM, 29 port pins and a 16-bit timer",
    .package = "DIP-40",
    .instructions = &m6801_set,
    .address_space = 0x10000,
    .clock_divider = 4,
    .min_clock_hz = 2000000,
    .max_clock_hz = 5000000,
    MODEL_TABLE(pin, pins),
    .signal_count = SIGNALS,
    .supply_pin = VCC,
    .reset_pin = RESET,
    .thresholds = {800, 2000},
    MODEL_TABLE(region, regions),
    MODEL_TABLE(register, registers),
    MODEL_TABLE(vector, vectors),
    MODEL_TABLE(unit, units),
    MODEL_TABLE(option, options),
    .standby = {.pin = VSB, .first = 0x40, .size = 32, .min_mv = 4000},
};
