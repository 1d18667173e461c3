#include "core/devices/timed_levels.h"
#include "core/devices/toolkit.h"

#define SINE_STEPS 256

enum { SHAPE, FREQUENCY, DUTY, COUNT, DELAY, LOW, HIGH, LEVELS, REPEAT, RUNNING };
enum { SHAPE_CLOCK, SHAPE_PULSES, SHAPE_SINE, SHAPE_LEVELS };

static const struct device_pin pins[] = {{"out", ROLE_OUTPUT, .aliases = "pin output"}};
static const struct device_setting settings[] = {
    [SHAPE] = {"shape", "What it makes", VALUE_WORD, .max = SHAPE_LEVELS,
               .words = "clock pulses sine levels"},
    [FREQUENCY] = {"frequency", "Of a clock, pulses or a sine", VALUE_FREQUENCY, SETTING_CONTROL, 1,
                   HERTZ(50000000), HERTZ(1000)},
    [DUTY] = {"duty", "The part of each period, at its start, that is high", VALUE_FRACTION, SETTING_CONTROL,
              0, WHOLE, WHOLE / 2},
    [COUNT] = {"count", "The number of pulses", VALUE_NUMBER, .min = 1, .max = UINT32_MAX, .initial = 1},
    [DELAY] = {"delay", "Before it begins", VALUE_DURATION, .max = TIMED_LEVEL_LATEST},
    [LOW] = {"low", "The lower voltage, at which it also rests", VALUE_VOLTAGE, .min = -DRIVE_MAX_MV,
             .max = DRIVE_MAX_MV},
    [HIGH] = {"high", "The upper voltage", VALUE_VOLTAGE, .min = -DRIVE_MAX_MV, .max = DRIVE_MAX_MV,
              .initial = LOGIC_HIGH_MV},
    [LEVELS] = {"levels", "What it drives from which time on; before the first, nothing", VALUE_LEVELS,
                .max = TIMED_LEVELS_MAX},
    [REPEAT] = {"repeat", "The time after which the levels begin again, or 0 for never", VALUE_DURATION,
                .max = TIMED_LEVEL_LATEST},
    [RUNNING] = {"running", "Turning it on starts it from the beginning", VALUE_FLAG, SETTING_CONTROL,
                 .max = true, .initial = true},
};
static const struct device_reading readings[] = {{"voltage", "What it drives now", VALUE_VOLTAGE}};

struct generator {
    cycle_t origin;
    uint64_t frequency; /* since then; 0 while it is not running */
};
DEVICE_STATE(struct generator)

static const struct field fields[] = {
    FIELD(1, struct generator, origin, CYCLE_LIMIT),
    FIELD(2, struct generator, frequency, INT64_MAX),
};

static struct drive drive_of(int64_t millivolts)
{
    if (millivolts == 0 || millivolts == LOGIC_HIGH_MV)
        return logic_drive(millivolts);
    return (struct drive){DRIVE_VOLTAGE, (int32_t)millivolts};
}

/* Every edge is reckoned from the origin, so rounding it up to a cycle never adds up. */
static void wake_after(struct device *device, wide_t phase, wide_t phase_per_cycle)
{
    wide_t cycles = (phase + phase_per_cycle - 1) / phase_per_cycle;
    wake_at(device, state_of(device)->origin + (cycle_t)MIN(cycles, CYCLE_LIMIT));
}

/* In parts of WHOLE, by Taylor's series in integers, which every host works out alike. */
static int64_t sine(unsigned step)
{
    static const int64_t half_turn = 3141593;
    unsigned in_half = step % (SINE_STEPS / 2);
    int64_t angle = half_turn * MIN(in_half, SINE_STEPS / 2 - in_half) / (SINE_STEPS / 2);
    int64_t sum = 0;
    for (int64_t term = angle, power = 1; term; power += 2) {
        sum += term;
        term = -term * angle / WHOLE * angle / WHOLE / ((power + 1) * (power + 2));
    }
    return step < SINE_STEPS / 2 ? MIN(sum, WHOLE) : -MIN(sum, WHOLE);
}

static struct drive make_wave(struct device *device, const struct surroundings *around, cycle_t elapsed)
{
    const int64_t *set = device->settings;
    wide_t per_cycle = (wide_t)set[FREQUENCY] * around->clock_divider * WHOLE;
    wide_t period = (wide_t)HERTZ(around->clock_hz) * WHOLE;
    wide_t phase = elapsed * per_cycle;
    if (set[SHAPE] == SHAPE_SINE) {
        wide_t step = phase / (period / SINE_STEPS);
        int64_t above_low = (set[HIGH] - set[LOW]) * (WHOLE + sine((unsigned)(step % SINE_STEPS)));
        wake_after(device, (step + 1) * (period / SINE_STEPS), per_cycle);
        return (struct drive){DRIVE_VOLTAGE, (int32_t)(set[LOW] + (above_low + WHOLE) / (2 * WHOLE))};
    }
    if (set[SHAPE] == SHAPE_PULSES && phase / period >= (wide_t)set[COUNT])
        return drive_of(set[LOW]);
    wide_t rise = phase - phase % period;
    wide_t fall = rise + period / WHOLE * (wide_t)set[DUTY];
    wake_after(device, phase < fall ? fall : rise + period, per_cycle);
    return drive_of(set[phase < fall ? HIGH : LOW]);
}

static struct drive follow_levels(struct device *device, const struct surroundings *around, cycle_t elapsed)
{
    wide_t per_cycle = (wide_t)SECONDS(1) * around->clock_divider;
    wide_t period = (wide_t)device->settings[REPEAT] * around->clock_hz;
    wide_t phase = elapsed * per_cycle;
    wide_t begun = period ? phase - phase % period : 0;
    size_t count = timed_levels_count(device);
    struct drive drive = begun ? timed_levels_at(device, count - 1).drive : (struct drive){DRIVE_NONE};
    for (size_t i = 0; i < count; i++) {
        struct timed_level level = timed_levels_at(device, i);
        wide_t from = begun + (wide_t)level.nanoseconds * around->clock_hz;
        if (from > phase) {
            wake_after(device, from, per_cycle);
            break;
        }
        drive = level.drive;
    }
    if (period)
        wake_after(device, begun + period, per_cycle);
    return drive;
}

static void update(struct device *device, const struct surroundings *around)
{
    struct generator *generator = state_of(device);
    const int64_t *set = device->settings;
    bool has_levels = set[SHAPE] == SHAPE_LEVELS;
    uint64_t frequency = set[RUNNING] ? (uint64_t)set[FREQUENCY] : 0;
    if (frequency != generator->frequency)
        generator->origin = around->now + (generator->frequency ? 0 : cycles_in(around, set[DELAY]));
    generator->frequency = frequency;
    if (!has_levels)
        device->live.outputs[0] = drive_of(set[LOW]);
    if (frequency && around->now < generator->origin)
        wake_at(device, generator->origin);
    else if (frequency)
        device->live.outputs[0] =
            (has_levels ? follow_levels : make_wave)(device, around, around->now - generator->origin);
}

static void show(const struct device *device, const struct surroundings *around UNUSED,
                 struct device_viewer *viewer)
{
    show_number(viewer, 0, net_resolve(device->live.outputs, 1, DRIVE_LOW).millivolts);
}

static bool check(const struct device *device, struct error *error)
{
    size_t count = timed_levels_count(device);
    if ((device->settings[SHAPE] == SHAPE_LEVELS) != (count > 0))
        return refuse_setting("levels", "goes with \"shape\":\"levels\", and each needs the other.", error);
    for (size_t i = 1; i < count; i++)
        if (timed_levels_at(device, i).nanoseconds <= timed_levels_at(device, i - 1).nanoseconds)
            return refuse_setting("levels", "has to be in order of rising time.", error);
    int64_t repeat = device->settings[REPEAT];
    return !count || !repeat || repeat > timed_levels_at(device, count - 1).nanoseconds ||
           refuse_setting("repeat", "has to be later than the last of the levels.", error);
}

const struct device_type signal_device = {
    .name = "signal",
    .description = "A generator of a clock, a train of pulses, a sine or a list of timed levels",
    DEVICE_TABLE(pin, pins),
    DEVICE_TABLE(setting, settings),
    DEVICE_TABLE(reading, readings),
    .fields = FIELD_TABLE(fields),
    .update = update,
    .show = show,
    .check = check,
};
