/* The page's charts. Whatever was never measured in the dates shown has none. */
#pragma once

#include "report/daily.h"
#include "report/wording.h"
#include "trend/hours.h"

enum {
    /* Each chart has a series of its own, so there cannot be more. */
    FIGURES_MAX_OTHERS = DAILY_SIGNALS - DAILY_USE_H + SIGNAL_COUNT
};

/* Its charts point into it, so it must stay where it is. */
struct figures {
    struct daily daily;
    struct chart rates[SLOT_KINDS + 1]; /* of each slot, and then of the last hours */
    struct chart others[FIGURES_MAX_OTHERS];
    struct span_hours last_hours;
    struct words last_hours_caption;
    size_t rate_count, other_count;
    struct words hours[SLOT_KINDS], captions[FIGURES_MAX_OTHERS];
    struct chart_marker *markers[SLOT_KINDS];
    struct chart_span *shades; /* on the chart of use, which is the first of the others */
};

void figures_init(struct figures *figures, const struct report *report);
void figures_finish(struct figures *figures);
