#include "core/formats/vcd.h"

#include <inttypes.h>

#define FINEST_EXPONENT 9
#define LETTERS 26
#define TEN_TO_THE_18 UINT64_C(1000000000000000000)

void vcd_begin(struct vcd *vcd, struct buffer *out, const char *scope, uint32_t clock_hz,
               unsigned clock_divider, uint64_t dropped)
{
    static const char *const timescales[] = {"1 s",   "100 ms", "10 ms",  "1 ms",  "100 us",
                                             "10 us", "1 us",   "100 ns", "10 ns", "1 ns"};
    *vcd = (struct vcd){out, clock_hz, clock_divider};
    unsigned exponent = 0;
    for (; exponent < FINEST_EXPONENT && vcd->ticks_per_cycle % clock_hz; exponent++)
        vcd->ticks_per_cycle *= 10;
    buffer_printf(out,
                  "$version mcud $end\n$comment dropped: %" PRIu64 " $end\n$timescale %s $end\n"
                  "$scope module %s $end\n",
                  dropped, timescales[exponent], scope);
}

/* Letters only: some readers mistake '#' and '$' in an identifier for commands. */
static void append_identifier(struct buffer *out, unsigned signal)
{
    do {
        buffer_append_byte(out, (uint8_t)('A' + signal % LETTERS));
        signal /= LETTERS;
    } while (signal);
}

void vcd_declare(struct vcd *vcd, unsigned signal, const char *name)
{
    buffer_append_text(vcd->out, "$var wire 1 ");
    append_identifier(vcd->out, signal);
    buffer_printf(vcd->out, " %s $end\n", name);
}

static void append_time(struct vcd *vcd, cycle_t cycle)
{
    unsigned __int128 ticks =
        ((unsigned __int128)cycle * vcd->ticks_per_cycle + vcd->clock_hz / 2) / vcd->clock_hz;
    buffer_append_byte(vcd->out, '#');
    if (ticks > UINT64_MAX)
        buffer_printf(vcd->out, "%" PRIu64 "%018" PRIu64, (uint64_t)(ticks / TEN_TO_THE_18),
                      (uint64_t)(ticks % TEN_TO_THE_18));
    else
        buffer_append_decimal(vcd->out, (uint64_t)ticks);
    buffer_append_byte(vcd->out, '\n');
    vcd->last_cycle = cycle;
}

void vcd_start(struct vcd *vcd, cycle_t cycle)
{
    buffer_append_text(vcd->out, "$upscope $end\n$enddefinitions $end\n");
    append_time(vcd, cycle);
}

void vcd_change(struct vcd *vcd, cycle_t cycle, unsigned signal, enum level level)
{
    if (cycle > vcd->last_cycle)
        append_time(vcd, cycle);
    buffer_append_byte(vcd->out, (uint8_t)level_symbol(level));
    append_identifier(vcd->out, signal);
    buffer_append_byte(vcd->out, '\n');
}

void vcd_end(struct vcd *vcd, cycle_t cycle)
{
    if (cycle > vcd->last_cycle)
        append_time(vcd, cycle);
}
