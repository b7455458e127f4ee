/* Whether the system's clock can be believed. */
#pragma once

#include <stdbool.h>

/* As timedatectl has it. It turns false again after about nine hours without a time server. */
bool timesync_is_synchronised(void);
