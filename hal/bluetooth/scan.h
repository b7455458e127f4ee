/* Switches the adapter on, and has it listen for Low Energy devices. */
#pragma once

#include "hal/bluetooth/bluez.h"

/* It is all zero at the start of a session. */
struct scan {
    enum scan_stage {
        SCAN_OFF,
        SCAN_FILTERED,
        SCAN_ON,
    } stage;
    bool is_switching_on;
    char adapter[sizeof((struct bluez_object *)0)->path]; /* a session keeps to one */
    struct error refusal;                                 /* of the start */
};

/*
 * Each needs a session that is ready, and is true if its job is done. Otherwise it has made a call
 * or ended the session: try again when the session is ready. The last two need the first.
 */
MUST_CHECK bool scan_switch_on(struct scan *scan, struct bluez *bluez);
/* With an address, bluetoothd passes over all other devices. "" is for all. */
MUST_CHECK bool scan_start(struct scan *scan, struct bluez *bluez, const char *address);
bool scan_stop(struct scan *scan, struct bluez *bluez);
