#include "cli/shutter/trials.h"

#include <math.h>

#include "base/memory.h"

void shutter_trials_finish(struct shutter_trials *trials)
{
    free(trials->items);
    free(trials->files);
}

void shutter_trials_add(const struct shutter_trial *trial, void *context)
{
    struct shutter_trials *trials = context;
    trials->overflowed = trials->count == MAX_TRIALS;
    if (trials->overflowed)
        return;
    trials->items = memory_grow(trials->items, trials->count, sizeof *trials->items);
    trials->files = memory_grow(trials->files, trials->count, sizeof *trials->files);
    trials->items[trials->count] = *trial;
    trials->files[trials->count++] = trials->file;
    trials->accepted += trial->verdict == SHUTTER_ACCEPTED;
}

bool shutter_check_rate(const char *place, double rate_hz, struct error *error)
{
    double whole_hz = round(rate_hz);
    if (whole_hz < SHUTTER_MIN_RATE_HZ || whole_hz > SHUTTER_MAX_RATE_HZ)
        return FAIL(error, "%s: %.4g samples a second cannot be used; sample at %d to %d Hz", place,
                    rate_hz, SHUTTER_GOOD_RATE_HZ, SHUTTER_MAX_RATE_HZ);
    if (whole_hz < SHUTTER_GOOD_RATE_HZ)
        fprintf(stderr, "%s: sampled under %d Hz, so resistance by peak may read high\n", place,
                SHUTTER_GOOD_RATE_HZ);
    return true;
}
