/* What `breathctl pap` reads: a recording in any arrangement, a ResMed card, or the simulator. */
#pragma once

#include "cli/input.h"
#include "recording/pap_channels.h"
#include "recording/resmed/card.h"

/* Start with all zero. */
struct pap_source {
    const char *name;
    struct input input;       /* release it with input_finish() */
    struct resmed_card *card; /* NULL unless it is one */
    double most[2];           /* about the largest size of the first two channels */
};

/* Both settle `settings->inputs`. `options` must outlive the source. */
MUST_CHECK bool pap_source_open(struct pap_source *source, const char *path,
                                const struct input_options *options, struct pap_settings *settings,
                                struct error *error);
void pap_source_simulate(struct pap_source *source, int mode, int seed,
                         struct pap_settings *settings);

MUST_CHECK enum source_result pap_source_read(struct pap_source *source, struct block *block,
                                              struct error *error);

/* Unix time, or NAN if the source does not say when it began. */
double pap_source_clock_s(const struct pap_source *source, double time_s);

/* The date of the night, from noon to noon; 0 if the source does not say when it began. */
int32_t pap_source_night(const struct pap_source *source, double time_s);
