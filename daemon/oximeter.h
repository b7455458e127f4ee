/* The patient's Bluetooth oximeter. With none paired, the system bus is never opened. */
#pragma once

#include "daemon/loop.h"
#include "hal/bluetooth/identify.h"
#include "hal/bluetooth/oximeter_link.h"
#include "patient/oximeter_watch.h"
#include "patient/recorder.h"

struct oximeter {
    sd_event *loop;
    struct recorder *recorder;
    struct oximeter_watch watch;

    struct oximeter_link *link;           /* NULL while none is paired */
    char address[BLUETOOTH_ADDRESS_SIZE]; /* that `link` is for */
    struct last_reading {
        double time_s; /* on the steady clock; 0 until this link has given a valid reading */
        double spo2_percent, pulse_bpm;
    } last;
    bool is_logged_worn, is_logged_failing, is_logged_stale;
};

/* Follows the record: connects to the oximeter that is paired, and lets go of one that is not. */
void oximeter_tick(struct oximeter *oximeter);
void oximeter_stop(struct oximeter *oximeter);

/* Pairs afresh with the oximeter at this address. NULL unpairs. */
MUST_CHECK bool oximeter_pair(struct oximeter *oximeter, const char *address, struct error *error);

/* A new reference to its part of the status, which is null while none is paired. */
MUST_CHECK json_t *oximeter_json(const struct oximeter *oximeter);
