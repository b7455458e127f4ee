/* A night's oximetry as breathctl oximetry and breathctl pap print it. */
#pragma once

#include "cli/table.h"
#include "trend/oximetry.h"

/* clang-format off */
#define OXIMETRY_COLUMNS \
    {"mean_spo2_percent", 2, 0}, {"under_90_percent", 2, 0}, {"odi3", 1, 5}, {"odi4", 1, 5}, \
    {"pulse_bpm", 0, 0}, {"lowest_spo2_percent", 0, 0}
/* clang-format on */

/* Fills a cell with the valid hours, and then those of OXIMETRY_COLUMNS. */
void oximetry_put(struct table *row, const struct oximetry_figures *figures);

/* Lines with a title each. `target_percent` is what the figures were counted with, or NAN. */
void oximetry_print(const struct oximetry_figures *figures, double target_percent);
