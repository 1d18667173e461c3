#include "core/board/serial.h"

#include "core/board/board.h"
#include "core/peripherals/sci.h"

bool serial_check_line(const struct board *board, struct error *error)
{
    const struct model *model = board->chip->model;
    return model->m6801 ||
           error_set(error, ERROR_IMPOSSIBLE, "no-serial-port", "The %s has no serial port.", model->name);
}

bool serial_send_item(struct board *board, struct serial_item item, struct error *error)
{
    if (!serial_check_line(board, error) || !serial_queue_add(&board->serial.queue, item, error))
        return false;
    if (board->serial.queue.count == 1)
        sci_notice_queue(&board->chip->units[M6801_SCI]);
    return true;
}

bool serial_send(struct board *board, struct span bytes, bool back_to_back, struct error *error)
{
    if (!serial_check_line(board, error) || !serial_queue_check_room(&board->serial.queue, bytes.size, error))
        return false;
    for (size_t i = 0; i < bytes.size; i++)
        if (!serial_send_item(board, (struct serial_item){bytes.data[i], SERIAL_BYTE, back_to_back}, error))
            return false;
    return true;
}

void serial_drive(struct board *board, unsigned pin, enum drive_kind kind, cycle_t now)
{
    if (board->serial.drive == kind)
        return;
    board->serial.pin = (uint8_t)pin;
    board->serial.drive = (uint8_t)kind;
    board_update_net(board, pin, now);
}

void serial_output(struct board *board, uint8_t byte)
{
    board->serial.output_count++;
    if (board->serial_log)
        serial_log_add(board->serial_log, &byte, 1);
    if (board->serial_search)
        serial_search_feed(board->serial_search, byte);
}
