/* Putting devices on a board and taking them off. After a failure the board is fit only to be freed. */
#pragma once

#include "core/board/board.h"

/* Takes the place of a device of the same name. One that is just the same is left as it is. */
bool board_attach(struct board *board, const struct device *device, struct error *error);
void board_detach(struct board *board, const struct device *device);

/* Fails if a chip with this configuration could not reach one of the board's memories. */
bool board_check_devices(const struct board *board, const struct chip_config *config, struct error *error);
