/*
 * CPAP and bilevel monitoring: blocks of samples in; breaths, events, phases and reports out.
 *
 * Pure, with constant memory. Results come in order of time, 15 s behind the samples while the
 * blower runs, and an event one breath after its end. Times count as in struct block.
 */
#pragma once

#include <stdint.h>

#include "base/block.h"
#include "base/cleanup.h"
#include "base/records.h"
#include "base/settings/pap.h"
#include "dsp/pap/breath.h"
#include "dsp/pap/events.h"

/* Any function may be NULL. What they are given lasts for the call. */
struct pap_listener {
    void *context;
    /* The patient's flow, while there is pressure. */
    void (*tick)(void *context, const struct pap_tick *tick);
    void (*breath)(void *context, const struct pap_breath *breath);
    void (*event)(void *context, const struct pap_event *event);
    /*
     * Every 30 s from time 0, gaps included. Without a rate the reason is, by state:
     *   off, idle  no_breathing
     *   in use     apnea, irregular, too_few_breaths, out_of_range
     *   unusable   gap, stuck, clipped, unknown_pressure
     */
    void (*phase)(void *context, const struct phase *phase);
    /* Every report interval from time 0, used or not. */
    void (*interval)(void *context, const struct pap_report *report);
    /* It runs from the night's first breath to its last, or over all of a night that had none. */
    void (*night)(void *context, const struct pap_report *report);
    /* Asked as each phase begins: a new answer ends the night. Without it, all is one night. */
    int32_t (*night_of)(void *context, double time_s);
};

struct pap_monitor;

/* Copies both structs. `channels` is 2, or 3 for a Venturi with an ambient sensor. */
MUST_CHECK struct pap_monitor *pap_monitor_new(const struct pap_settings *settings, double rate_hz,
                                               size_t channels,
                                               const struct pap_listener *listener);

/* NULL is allowed. */
void pap_monitor_free(struct pap_monitor *monitor);
DEFINE_AUTO(struct pap_monitor *, pap_monitor_free)

void pap_monitor_push(struct pap_monitor *monitor, const struct block *block);

/* Gives what is held back, and the interval and night so far. Push no more after it. */
void pap_monitor_finish(struct pap_monitor *monitor);
