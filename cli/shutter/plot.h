/* The curves of a shutter test's latest trials. There must be at least one trial. */
#pragma once

#include "cli/shutter/trials.h"

/* Flow against volume, on standard output. */
void shutter_plot_print(const struct shutter_trials *trials);

/* That, with pressure and flow against time and resistance against volume, as SVG or HTML. */
MUST_CHECK bool shutter_plot_save(const struct shutter_trials *trials, const char *path,
                                  struct error *error);
