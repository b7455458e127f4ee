/* What breathctl oximeter, setup, doctor and status share about the Bluetooth oximeter. */
#pragma once

#include "config/config.h"
#include "hal/bluetooth/objects.h"
#include "uplink/json.h"

enum {
    OXIMETER_LISTEN_S = 10 /* several times the longest interval at which one announces itself */
};

#define OXIMETER_WAKE_ADVICE \
    "put it on the patient's finger near the gateway, and close any phone app that uses it"

#define OXIMETER_COMPARE_ADVICE \
    "Check that its display shows the same reading, so that it is nobody else's."

struct oximeter_sentence {
    char text[1200];
};

/* Says what the daemon's status has under "oximeter", with no full stop. */
struct oximeter_sentence oximeter_describe(const json_t *oximeter);

/*
 * Checks that the device at the address `text` can be heard, has the daemon pair with it, and waits
 * for its first reading, which `found` then describes. Each wait lasts up to `wait_s`; with 0 it
 * only tells the daemon.
 */
MUST_CHECK bool oximeter_pair_and_try(const struct config *config, const char *text, int wait_s,
                                      struct oximeter_sentence *found, struct error *error);
