/* A picture of the last verdicts: each slot's rate, its baseline and threshold, and the episodes.
 */
#pragma once

#include "trend/verdict.h"

enum {
    PLOT_DAYS = 180 /* about as many as a page can show one by one */
};

/* A ring, by day. Start with all zero. */
struct trend_plot {
    struct verdict verdicts[PLOT_DAYS][SLOT_KINDS];
    bool has_slot[SLOT_KINDS];
    bool begun;
    int32_t first_day, last_day;
};

/* In order of time. */
void trend_plot_add(struct trend_plot *plot, const struct verdict *verdict);

/* Without `named_slots`, there is one series and its title names no slot. */
MUST_CHECK bool trend_plot_save(const struct trend_plot *plot, const char *path, bool named_slots,
                                struct error *error);
