/* What `breathctl pap` reads: a recording in any arrangement, a ResMed card, or the simulator. */
#pragma once

#include "cli/input.h"
#include "recording/pap_channels.h"
#include "recording/resmed.h"

/* Start with all zero. */
struct pap_source {
    const char *name;
    struct source *source;
    struct input input; /* open only for a file */
    bool is_card;
    struct resmed_score *scores; /* of a card's own device */
    size_t score_count;
    int damaged_files;
};

/* Both settle `settings->inputs`. `options` must outlive the source. */
MUST_CHECK bool pap_source_open(struct pap_source *source, const char *path,
                                const struct input_options *options, struct pap_settings *settings,
                                struct error *error);
void pap_source_simulate(struct pap_source *source, int mode, int seed,
                         struct pap_settings *settings);

MUST_CHECK enum source_result pap_source_read(struct pap_source *source, struct block *block,
                                              struct error *error);
void pap_source_finish(struct pap_source *source);
