/* The machine's two clocks, and whether the wall clock can be believed. */
#pragma once

#include <stdbool.h>

/* Seconds on a clock that never steps, and that every process shares. */
double system_steady_s(void);

/* Unix time. */
double system_wall_s(void);

/* Whether a time server has set it. It turns false again after about nine hours without a time
 * server. */
bool system_clock_is_synchronised(void);
