/* Keeps the gateway connected to the oximeter at one address, whenever that can be heard. */
#pragma once

#include <systemd/sd-event.h>

#include "base/error.h"
#include "hal/bluetooth/frame.h"

enum oximeter_state {
    OXIMETER_STARTING, /* it is not yet known whether Bluetooth works */
    OXIMETER_NO_BLUETOOTH,
    OXIMETER_SEARCHING,
    OXIMETER_CONNECTING,
    OXIMETER_CONNECTED,
};

/* "starting", "no_bluetooth", "searching", "connecting", "connected", NULL */
extern const char *const oximeter_state_names[];

struct oximeter_link_status {
    enum oximeter_state state;
    int failures;           /* connections in a row that failed, although the device was heard */
    struct error problem;   /* why there is no Bluetooth, or else of the last of those; or empty */
    double battery_percent; /* NAN unless it is connected, and has said */
    bool is_charging;
};

/* It is called from the loop, for each frame. */
typedef void oximeter_reading_fn(void *context, const struct oximeter_frame *frame);

struct oximeter_link;

MUST_CHECK struct oximeter_link *oximeter_link_new(sd_event *loop, const char *address,
                                                   oximeter_reading_fn *on_reading, void *context);

/* Takes the next step. Call it after each event of the loop, and at least every 2 s. */
void oximeter_link_tick(struct oximeter_link *link, double now_s);

const struct oximeter_link_status *oximeter_link_status(const struct oximeter_link *link);

/* Disconnects. With `forget`, bluetoothd also drops the device and its keys. `link` may be NULL. */
void oximeter_link_free(struct oximeter_link *link, bool forget);
