#include "core/board/run.h"

#include "core/peripherals/mode_latch.h"

/* The effort of one turn of the loop below, in cycles of the fast loop. */
#define WORK_PER_TURN 24

/* Long enough for every part: the 6801 asks for three cycles. */
#define RESET_PULSE_CYCLES 3

struct goal goal_of_steps(const struct board *board, uint64_t steps)
{
    return (struct goal){
        .cycle = board->chip->cycles + STEP_PATIENCE_CYCLES, .steps = steps, .stepping = true};
}

/* Makes sure that the fast loop hands over wherever the condition could come true. */
static void set_marks(struct board *board, struct goal *goal, bool on)
{
    struct until *until = &goal->until;
    board->chip->bus.recording = on ? goal->recording : NULL;
    board->chip->bus.horizon = on && goal->has_horizon ? goal->horizon : CYCLE_NEVER;
    if (until->kind == UNTIL_SERIAL)
        board->serial_search = on ? &until->search : NULL;
    else if (until->kind == UNTIL_PIN)
        board->watch = (struct pin_watch){on, board->chip->pins.levels[until->pin] == until->value,
                                          until->pin, until->value};
    else if (until->kind != UNTIL_NOTHING)
        memory_watch(board->chip, until->address,
                     !on                       ? 0
                     : until->kind == UNTIL_PC ? WATCH_FETCH
                                               : WATCH_WRITE);
}

/* A register or an alias can change with no write to its address, so it has to be looked at all the time. */
static bool needs_polling(const struct chip *chip, const struct until *until)
{
    return until->kind == UNTIL_MEMORY && chip->memory.flags[until->address] & (HAS_REGISTER | IS_ALIAS);
}

static bool condition_holds(struct board *board, const struct goal *goal)
{
    struct chip *chip = board->chip;
    const struct until *until = &goal->until;
    switch (until->kind) {
    case UNTIL_PC:
        return goal->moved && chip->cpu.registers.pc == until->address && !chip_is_halted(chip);
    case UNTIL_PIN:
        return board->watch.hit;
    case UNTIL_MEMORY:
        if (needs_polling(chip, until))
            chip_catch_up(chip);
        return bus_peek(chip, until->address) == until->value;
    case UNTIL_SERIAL:
        return serial_search_found(&until->search);
    default:
        return false;
    }
}

static enum stop_reason reason_to_stop(struct board *board, const struct goal *goal)
{
    if (chip_is_paused(board->chip))
        return STOP_NONE;
    if (goal->stepping && goal->steps == 0)
        return STOP_STEP;
    if (condition_holds(board, goal))
        return STOP_UNTIL;
    if (board->chip->cpu.state == CPU_FAULTED)
        return STOP_FAULT;
    return board->chip->cycles >= MIN(goal->cycle, CYCLE_MAX) ? STOP_LIMIT : STOP_NONE;
}

/* The first cycle in which the CPU does something, as things stand. */
static cycle_t next_action(const struct chip *chip, cycle_t interrupt_due)
{
    if (chip_is_halted(chip))
        return CYCLE_NEVER;
    return chip->cpu.state == CPU_ACTIVE ? chip->cpu.resume_at : MAX(chip->cpu.resume_at, interrupt_due);
}

/* Runs plain instructions up to the nearest deadline. False if the next one needs the exact step. */
static bool run_fast(struct chip *chip, struct goal *goal, cycle_t deadline, uint64_t *work)
{
    /* An instruction that a disruption could fall into has to be run exactly. */
    cycle_t disruption = MIN(chip->next_disruption, chip->bus.horizon);
    cycle_t safe = disruption - MIN(disruption, CPU_MAX_INSTRUCTION_CYCLES);
    struct deadlines deadlines = {.idle = MIN(deadline, safe)};
    cycle_t began = chip->cycles;
    if (deadlines.idle <= began)
        return false;
    deadlines.busy = began + MIN(deadlines.idle - began, *work);
    cycle_t skipped = chip->interpreter->run_fast(chip, deadlines);
    *work -= MIN(*work, chip->cycles - began - skipped);
    goal->moved |= chip->cycles > began;
    return chip->cycles >= deadlines.busy || (goal->until.kind == UNTIL_PC && chip->cycles > began);
}

static void step_exactly(struct chip *chip, struct goal *goal)
{
    chip->interpreter->step(chip);
    if (chip->cpu.state == CPU_FAULTED || chip_is_paused(chip))
        return;
    goal->moved = true;
    if (goal->stepping) {
        goal->steps--;
        goal->cycle = chip->cycles + STEP_PATIENCE_CYCLES;
    }
}

/* A waiting 6801 reads the byte below its stack in every cycle, which matters if a register is there. */
static bool idles_on_the_bus(const struct chip *chip)
{
    if (!chip->interpreter->idle || chip->cpu.state == CPU_OFF)
        return false;
    return chip->bus.recording ||
           (chip->cpu.state == CPU_WAITING && chip->memory.flags[chip->cpu.registers.sp] & HAS_REGISTER);
}

static enum stop_reason run(struct board *board, struct goal *goal, uint64_t work)
{
    struct chip *chip = board->chip;
    for (;;) {
        if (chip->next_event <= chip->cycles)
            board_settle(board, chip->cycles);
        enum stop_reason reason = reason_to_stop(board, goal);
        if (reason != STOP_NONE || work == 0 || chip->cycles >= chip->bus.horizon)
            return reason;

        bool crawls = board->exact_only || goal->recording || needs_polling(chip, &goal->until);
        cycle_t interrupt_due = chip->interpreter->interrupt_due(chip);
        cycle_t action = next_action(chip, interrupt_due);
        cycle_t deadline = MIN(MIN(goal->cycle, CYCLE_MAX), MIN(chip->next_event, chip->bus.horizon));
        if (chip_is_paused(chip)) {
            step_exactly(chip, goal);
        } else if (action > chip->cycles) {
            if (goal->stepping && MIN(action, chip->next_event) == CYCLE_NEVER)
                return STOP_LIMIT;
            if (idles_on_the_bus(chip))
                chip->interpreter->idle(chip);
            else
                chip->cycles = crawls && !chip_is_halted(chip) ? chip->cycles + 1 : MIN(action, deadline);
        } else if (crawls || goal->stepping || !run_fast(chip, goal, MIN(deadline, interrupt_due), &work)) {
            step_exactly(chip, goal);
        }
        work -= MIN(work, WORK_PER_TURN + chip->memory.effort);
        chip->memory.effort = 0;
    }
}

enum stop_reason board_run(struct board *board, struct goal *goal, uint64_t work)
{
    board->chip->memory.effort = 0;
    set_marks(board, goal, true);
    enum stop_reason reason = run(board, goal, work);
    set_marks(board, goal, false);
    chip_catch_up(board->chip);
    return reason;
}

static void run_to(struct board *board, cycle_t cycle)
{
    struct goal goal = {.cycle = cycle};
    board_run(board, &goal, UINT64_MAX);
}

bool board_pulse_reset(struct board *board, struct error *error)
{
    struct chip *chip = board->chip;
    unsigned pin = chip->model->reset_pin;
    if (chip->cpu.state == CPU_OFF)
        return error_set(error, ERROR_CONFLICT, "powered-off", "The chip has no power; switch it on first.");
    if (board->outside[pin].kind != DRIVE_NONE && !pins_input(&chip->pins, pin))
        return error_set(error, ERROR_CONFLICT, "held-in-reset",
                         "RESET is being held low; set the pin to 1 or \"z\" to let the chip start.");
    struct drive usual = board->outside[pin];
    board_drive(board, pin, (struct drive){DRIVE_LOW});
    run_to(board, chip->cycles + RESET_PULSE_CYCLES);
    board_drive(board, pin, usual);
    run_to(board, chip->cpu.resume_at);
    return mode_latch_check(chip, error);
}
