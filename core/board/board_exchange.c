#include "core/board/board_exchange.h"

#include "core/debug/debugger.h"

/* Devices on two chips can chase each other for ever within one instant. */
#define MAX_DELIVERIES 4096

static void note_change(void *context, unsigned link, struct drive output, cycle_t now)
{
    struct sender *sender = context;
    struct exchange *exchange = sender->exchange;
    if (link >= BOARD_MAX_WIRES || !(exchange->board->reach[link] & ~(1U << sender->member)))
        return;
    struct chip *chip = exchange->board->members[sender->member]->chip;
    bus_pause_soon(chip, now);
    sender->changed_by = chip->bus.horizon;
    if (exchange->added - exchange->taken == EXCHANGE_CAPACITY)
        exchange->overflowed = true;
    else
        exchange->changes[exchange->added++ % EXCHANGE_CAPACITY] =
            (struct link_change){sender->member, (uint8_t)link, output};
}

void exchange_open(struct exchange *exchange, struct board *board)
{
    exchange->board = board;
    exchange->taken = exchange->added = 0;
    exchange->overflowed = false;
    for (size_t i = 0; i < board->count; i++) {
        exchange->senders[i] = (struct sender){exchange, (uint8_t)i};
        board->members[i]->link_changed = note_change;
        board->members[i]->link_context = &exchange->senders[i];
    }
}

void exchange_close(struct exchange *exchange)
{
    for (size_t i = 0; i < exchange->board->count; i++) {
        struct member *member = exchange->board->members[i];
        member->link_changed = NULL;
        member->link_context = NULL;
        member->chip->bus.horizon = CYCLE_NEVER;
    }
}

/* Gives one member what all the others on a link drive, with `change` in place of its sender's. */
static void feed(const struct board *board, size_t receiver, unsigned link, const struct link_change *change)
{
    struct drive drives[BOARD_MAX_MEMBERS];
    size_t count = 0;
    for (unsigned others = board->reach[link] & ~(1U << receiver); others; others &= others - 1) {
        int other = __builtin_ctz(others);
        drives[count++] = change && change->member == other ? change->drive
                                                            : member_link_output(board->members[other], link);
    }
    member_link_input(board->members[receiver], link, count == 1 ? drives[0] : net_combine(drives, count));
}

static void feed_all(const struct board *board)
{
    for (unsigned link = 0; link < BOARD_MAX_WIRES; link++)
        for (unsigned members = board->reach[link]; members; members &= members - 1)
            feed(board, (size_t)__builtin_ctz(members), link, NULL);
}

static struct link_change *change_at(struct exchange *exchange, size_t number)
{
    return &exchange->changes[number % EXCHANGE_CAPACITY];
}

/* A tie goes by the members' order, whichever of them happened to run first. */
static void sort_by_member(struct exchange *exchange)
{
    for (size_t next = exchange->taken + 1; next < exchange->added; next++) {
        struct link_change change = *change_at(exchange, next);
        size_t place = next;
        for (; place > exchange->taken && change_at(exchange, place - 1)->member > change.member; place--)
            *change_at(exchange, place) = *change_at(exchange, place - 1);
        *change_at(exchange, place) = change;
    }
}

/* Leaves the wires that still change as neither high nor low, on every chip. */
static void give_up(struct exchange *exchange)
{
    const struct board *board = exchange->board;
    struct chip *chip = board->members[change_at(exchange, exchange->taken)->member]->chip;
    diagnostic_raise(chip, DIAGNOSTIC_UNSETTLED_NETS, "a wire between chips", chip->cycles);
    for (uint64_t abandoned = 0; exchange->taken < exchange->added;) {
        unsigned link = change_at(exchange, exchange->taken++)->link;
        unsigned members = abandoned >> link & 1 ? 0 : board->reach[link];
        abandoned |= UINT64_C(1) << link;
        for (; members; members &= members - 1)
            member_link_input(board->members[__builtin_ctz(members)], link, (struct drive){DRIVE_CONTENDED});
    }
}

void exchange_deliver(struct exchange *exchange)
{
    const struct board *board = exchange->board;
    sort_by_member(exchange);
    for (unsigned delivered = 0; exchange->taken < exchange->added; delivered++) {
        if (delivered == MAX_DELIVERIES) {
            give_up(exchange);
            break;
        }
        struct link_change change = *change_at(exchange, exchange->taken++);
        for (unsigned others = board->reach[change.link] & ~(1U << change.member); others;
             others &= others - 1)
            feed(board, (size_t)__builtin_ctz(others), change.link, &change);
        if (exchange->overflowed && exchange->taken == exchange->added) {
            exchange->overflowed = false;
            feed_all(board);
        }
    }
}

void board_propagate(struct board *board)
{
    if (board->count == 1)
        return;
    struct exchange exchange;
    exchange_open(&exchange, board);
    feed_all(board);
    exchange_deliver(&exchange);
    exchange_close(&exchange);
    for (size_t i = 0; i < board->count; i++)
        chip_catch_up(board->members[i]->chip);
}
