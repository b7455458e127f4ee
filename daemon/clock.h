/* Tells the patient's record the time, and decides whether the wall clock can be trusted. */
#pragma once

#include "config/config.h"
#include "patient/recorder.h"

struct clock {
    const struct config *config;
    struct recorder *recorder;
    double set_s; /* since when the wall clock has not stepped, on the steady one */
    bool stepped; /* in this run of the daemon */
};

void clock_start(struct clock *clock);

/* Notices a step, and the moment of synchronisation. In a replay the samples set the time. */
void clock_tick(struct clock *clock);
