/* A progress bar on stderr. It shows only on a terminal, and only once the work has taken a while.
 */
#pragma once

#include <stdbool.h>

/* Start with all zero. */
struct progress {
    bool started;
    bool wanted; /* stderr is a terminal */
    bool shown;
    double next_s; /* when to draw again, on the monotonic clock */
};

/* `share` runs from 0 to 1, or is NAN when the end is unknown. Cheap enough for every block. */
void progress_update(struct progress *progress, const char *name, double share);

/* Wipes the bar. Call it before printing to the same terminal; the next update draws it again. */
void progress_clear(struct progress *progress);
