/* Pressure on oxygen tubing in; a state and a breathing rate for each phase out. */
#pragma once

#include "base/block.h"
#include "base/cleanup.h"
#include "base/records.h"
#include "base/settings/oxygen.h"
#include "base/tubing.h"

struct oxygen_monitor;

/*
 * Called at the end of every phase; they run back to back from time 0, through gaps too. Without a
 * rate the reason is, by state:
 *   off       no_signal
 *   idle      no_patient
 *   in use    irregular, disturbed, apnea, too_few_breaths, out_of_range, gap, clipped,
 *             cannot_hear, learning
 *   unusable  cannot_hear, machine_like, noise, gap, clipped, stuck; or as when in use, if nobody
 *             was there before
 */
typedef void oxygen_phase_fn(const struct phase *phase, void *context);

/* What the flow signal was worth in a phase. */
enum flow_signal {
    FLOW_NO_SENSOR,
    FLOW_USABLE,
    FLOW_MISSING,   /* half of its samples or more were NAN, or there were none */
    FLOW_UNRELATED, /* the pressure shows a running machine, and the flow does not */
};

/* The last phase, as the breath detector saw it. It lasts until the monitor is next fed. */
struct oxygen_view {
    double start_s, rate_hz;
    const float *pressure_pa; /* smoothed, without the machine's cycle */
    size_t count;             /* 0 before the first phase, and when there was nothing to analyse */
    const double *breaths_s;  /* counted from start_s */
    size_t breaths;
    double amplitude_pa; /* of a typical breath once smoothed, trough to peak; NAN without any */
    double machine_period_s; /* from one switch of the sieve beds to the next; NAN until learnt */
    double machine_pa;       /* its ripple, trough to peak; NAN until learnt */
    double
        margin; /* the patient's usual breaths over what machine and noise leave; NAN before any */
    double flow_l_min; /* the mean over the phase; NAN without a sensor, or if it was missing */
    enum flow_signal flow_signal;
    bool flow_frozen;      /* all its samples were the same */
    bool flow_pulsed;      /* it came from a demand valve */
    bool ripple_from_flow; /* it was used to take the ripple out */
    bool machine_learnt;   /* its cycle is known, is in the signal, and is taken out */
};

/* The settings are copied. They and the sample rate must be in range: see settings/oxygen.h. */
MUST_CHECK struct oxygen_monitor *oxygen_monitor_new(const struct oxygen_settings *settings,
                                                     double sample_rate_hz,
                                                     oxygen_phase_fn *on_phase, void *context);

/* NULL is allowed. */
void oxygen_monitor_free(struct oxygen_monitor *monitor);
DEFINE_AUTO(struct oxygen_monitor *, oxygen_monitor_free)

/* See enum oxygen_channel. A phase ends with its last sample: nothing to flush. */
void oxygen_monitor_feed(struct oxygen_monitor *monitor, const struct block *block);

/* May be called from the callback. */
struct oxygen_view oxygen_monitor_view(const struct oxygen_monitor *monitor);

/* Takes up what an earlier monitor had learnt. Call it before the first block. */
void oxygen_monitor_recall(struct oxygen_monitor *monitor, const struct tubing_memory *memory);

/* While it is told that the tube is empty, it takes any shape that repeats for the machine. */
void oxygen_monitor_expect_nobody(struct oxygen_monitor *monitor, bool empty);

void oxygen_monitor_remember(const struct oxygen_monitor *monitor, struct tubing_memory *memory);
