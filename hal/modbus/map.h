/* Reads a concentrator through its register map. */
#pragma once

#include "base/records.h"
#include "hal/modbus/link.h"

bool map_is_empty(const struct modbus_settings *settings);

/* Blocks. On LINK_REFUSED the reading has every value but those that were refused or absurd. */
MUST_CHECK enum link_result map_read(struct link *link, const struct modbus_settings *settings,
                                     struct concentrator_reading *reading, struct error *error);
