/* Reads the source into the profile's monitor, and opens a sensor again whenever it is lost. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/held.h"
#include "daemon/profile.h"

struct sampler {
    const struct profile *profile;
    struct source *source; /* NULL while a sensor is lost, and after the end of a recording */
    void *monitor;         /* NULL until the source has given a block */
    sd_event_source *watch;
    double origin_s; /* of the source's first sample, on the steady clock */
    double retry_s;  /* when to open a lost sensor again */
    uint64_t samples, gaps;
    bool announced; /* the journal has said what is being read */
    struct block block;
};

/* It fails for a recording that cannot be read, but not for a sensor that is missing. */
MUST_CHECK bool sampler_start(struct daemon *daemon, struct error *error);
void sampler_stop(struct daemon *daemon);
void sampler_tick(struct daemon *daemon);

/* Takes one block from the source, if it has one. */
MUST_CHECK enum source_result sampler_read(struct daemon *daemon, struct error *error);

/* For profiles. Times are counted as in struct block. */
void sampler_phase(struct daemon *daemon, const struct phase *phase);
void sampler_pap_report(struct daemon *daemon, const struct pap_report *report, bool night);

/* The same count as Unix time. */
double sampler_wall_s(const struct daemon *daemon, double time_s);
