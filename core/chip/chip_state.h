/* The stored form of one chip; each pair deals with the content of one field. */
#pragma once

#include "core/chip/chip.h"

void chip_config_encode(const struct chip_config *config, struct buffer *out);
bool chip_config_decode(struct chip_config *config, struct span record, struct error *error);

void chip_encode(const struct chip *chip, struct buffer *out);
/* Fills in a chip fresh from chip_create(). */
bool chip_decode(struct chip *chip, struct span record, const struct memories *memories, struct error *error);
