#include "api/board_making.h"
#include "api/operations/export.h"
#include "api/operations/operations.h"

bool boards_create(struct call *call)
{
    return input_require(input_body(call), "import") && import_board(call) &&
           reply_board(call, 201, call->rig->rack);
}
