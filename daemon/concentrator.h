/* The concentrator's own readings over Modbus, and the faults that they show. */
#pragma once

#include "daemon/loop.h"
#include "daemon/signal_faults.h"
#include "hal/modbus/poller.h"
#include "patient/recorder.h"

struct concentrator {
    const struct modbus_settings *settings;
    struct recorder *recorder;
    struct patient *patient;
    const struct latest_phase *latest; /* which tells whether the machine is off */
    struct poller *poller;             /* NULL without a link */
    sd_event_source *watch;
    struct concentrator_reading reading;
    bool has_reading;
    double flow_l_min;    /* of that reading, or NAN; the sampler records it with each phase */
    struct error silence; /* why the last poll that failed did so */
    /* On the steady clock, or 0: since when purity is low, polls fail, and the coil does. */
    double low_s, silent_s, coil_s;

    bool coil_set, coil_failed; /* the last write to the coil worked; writes have failed for long */
    struct error coil_error;
};

MUST_CHECK bool concentrator_start(struct concentrator *concentrator, sd_event *loop,
                                   struct error *error);
void concentrator_stop(struct concentrator *concentrator);
