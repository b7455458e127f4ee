/* What is usual for this patient just now: the median of the last few minutes of breaths. */
#pragma once

#include <stddef.h>

/* About three minutes, so that the deep breaths after an event stay a minority. */
enum {
    PAP_BASELINE_BREATHS = 45
};

struct pap_baseline {
    double values[PAP_BASELINE_BREATHS]; /* a ring, in order of time */
    double sorted[PAP_BASELINE_BREATHS]; /* the same, in order of size */
    size_t count, next;
    double usual; /* NAN until there are enough breaths */
};

void pap_baseline_init(struct pap_baseline *baseline);

/* The value must be finite. */
void pap_baseline_add(struct pap_baseline *baseline, double value);
