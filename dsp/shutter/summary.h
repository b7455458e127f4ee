/* From trials to the result of a shutter test. */
#pragma once

#include "base/records.h"
#include "dsp/shutter/trial.h"

/* The means and spreads of the accepted trials. `time_s` is left to whoever stores it. */
struct shutter_test shutter_summarise(const struct shutter_trial *trials, size_t count);

/* The opening pressure that suits airways of this resistance: narrow ones need more. */
double shutter_next_opening_pa(double resistance_pa_s_l);
