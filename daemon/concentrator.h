/* The concentrator's own readings over Modbus, and the lamp, which may share that link. */
#pragma once

#include <systemd/sd-event.h>

#include "hal/modbus/poller.h"
#include "uplink/json.h"

struct daemon;

struct concentrator {
    struct poller *poller; /* NULL without a link */
    sd_event_source *watch;
    struct concentrator_reading reading;
    bool has_reading;
    struct error silence; /* why the last poll that failed did so */
    /* On the steady clock, or 0: since when purity is low, polls fail, and the coil does. */
    double low_s, silent_s, coil_s;

    bool lamp_on, lamp_known;
    double lamp_retry_s; /* on the real steady clock */
};

MUST_CHECK bool concentrator_start(struct daemon *daemon, struct error *error);

/* Puts the lamp out, since nothing would do so later. */
void concentrator_stop(struct daemon *daemon);

/* Keeps the lamp on while an alert is open and nobody has acknowledged it. */
void concentrator_tick(struct daemon *daemon);

/* A new reference to the latest reading, or null. */
MUST_CHECK json_t *concentrator_json(const struct concentrator *concentrator);
