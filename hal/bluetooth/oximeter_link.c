#include "hal/bluetooth/oximeter_link.h"

#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "hal/bluetooth/agent.h"
#include "hal/bluetooth/o2ring.h"
#include "hal/bluetooth/plx.h"
#include "hal/bluetooth/scan.h"

/*
 * bluetoothd drops a report that comes in a scan's first moment, and the controller may not repeat
 * it until the kernel's next round, after 10.24 s. A pause of the same length follows each scan,
 * since Wi-Fi may share the radio.
 */
static const double SCAN_S = 12;
static const double POLL_S = 2;
/* A connection that has given nothing for this long is made again. */
static const double SILENCE_S = MINUTE_S;
/* A standard device may send nothing without a finger, so a connection that holds has worked. */
static const double HOLD_S = 10;
/* After a connection. The wait doubles with each failure. */
static const double FIRST_WAIT_S = 1;
static const double LONGEST_WAIT_S = MINUTE_S;
/* This many failures in a row are not the radio's, unless the signal is weak. */
static const int FAILURES_TO_FORGET = 10;
static const double WEAK_SIGNAL_DBM = -80;

const char *const oximeter_state_names[] = {"starting",   "no_bluetooth", "searching",
                                            "connecting", "connected",    NULL};

/* The characteristics that give readings. A device has one or more. */
enum oximeter_channel {
    CHANNEL_CONTINUOUS,
    CHANNEL_SPOT_CHECK,
    CHANNEL_O2RING,
    OXIMETER_CHANNELS,
};

static const char *const CHANNEL_UUIDS[] = {PLX_CONTINUOUS, PLX_SPOT_CHECK, O2RING_ANSWERS};

/* One connection, from hearing the device until it is over. All zero is none. */
struct oximeter_attempt {
    bool has_begun, has_asked, has_worked;
    double signal_dbm;
    double connected_s, listening_s, frame_s, poll_s;
    bool is_subscribed[OXIMETER_CHANNELS];
    struct o2ring_answer answer;
    struct error failure; /* to set it is to end the attempt */
};

struct oximeter_link {
    char address[BLUETOOTH_ADDRESS_SIZE];
    oximeter_reading_fn *on_reading;
    void *context;
    struct oximeter_link_status status;
    bool has_forgotten; /* the device, since it last worked */
    double now_s;
    struct bluez bluez;
    struct pairing_agent agent;

    /* These start again with each session of `bluez`. */
    bool has_agent;
    struct scan scan;
    double scan_until_s, rest_until_s;
    struct oximeter_attempt attempt;
};

static const struct bluez_object *find(const struct oximeter_link *link, const char *uuid)
{
    const struct bluez_objects *objects = &link->bluez.objects;
    return bluez_characteristic(objects, bluez_device(objects, link->address), uuid);
}

static void note_working(struct oximeter_link *link)
{
    link->attempt.has_worked = true;
    link->has_forgotten = false;
    link->status.failures = 0;
    link->status.problem.text[0] = '\0';
}

static bool read_frame(struct oximeter_link *link, enum oximeter_channel channel,
                       const uint8_t *bytes, size_t size, struct oximeter_frame *frame)
{
    if (channel == CHANNEL_CONTINUOUS)
        return plx_read_continuous(bytes, size, frame);
    if (channel == CHANNEL_SPOT_CHECK)
        return plx_read_spot_check(bytes, size, frame);
    if (!o2ring_read(&link->attempt.answer, bytes, size, frame))
        return false;
    link->status.battery_percent = frame->battery_percent;
    link->status.is_charging = frame->is_charging;
    return true;
}

static void on_value(void *context, const char *path, const uint8_t *bytes, size_t size)
{
    struct oximeter_link *link = context;
    for (enum oximeter_channel channel = 0; channel < OXIMETER_CHANNELS; channel++) {
        const struct bluez_object *characteristic = find(link, CHANNEL_UUIDS[channel]);
        struct oximeter_frame frame;
        if (characteristic && strcmp(characteristic->path, path) == 0 &&
            read_frame(link, channel, bytes, size, &frame)) {
            link->attempt.frame_s = link->now_s;
            note_working(link);
            link->on_reading(link->context, &frame);
        }
    }
}

static void set_state(struct oximeter_link *link, enum oximeter_state state)
{
    struct oximeter_link_status *status = &link->status;
    if (status->state == OXIMETER_NO_BLUETOOTH)
        status->problem.text[0] = '\0';
    if (state != OXIMETER_CONNECTED) {
        status->battery_percent = NAN;
        status->is_charging = false;
    }
    status->state = state;
}

/*
 * What bluetoothd remembers of a device can be why it fails: it may have lost its keys with its
 * battery, or have new firmware that has moved its services. Services cost nothing to read again,
 * but a device may not give new keys without someone at its buttons.
 */
static bool should_forget(const struct oximeter_link *link, const struct bluez_object *device)
{
    if (link->attempt.has_worked)
        return false;
    if (device->is_resolved && !device->has_keys && !link->has_forgotten)
        return true;
    bool is_weak = link->attempt.signal_dbm < WEAK_SIGNAL_DBM;
    return link->status.failures % FAILURES_TO_FORGET == 0 && !is_weak;
}

/* Disconnect also cancels a connection that bluetoothd is still trying to make. */
static void end_attempt(struct oximeter_link *link, const struct bluez_object *device)
{
    struct oximeter_link_status *status = &link->status;
    const struct oximeter_attempt *attempt = &link->attempt;
    set_state(link, OXIMETER_SEARCHING);
    if (!attempt->has_worked) {
        status->failures++;
        status->problem = attempt->failure;
    }
    if (device && should_forget(link, device)) {
        link->has_forgotten = true;
        bluez_call(&link->bluez, NULL, bluez_adapter(&link->bluez.objects), BLUEZ_ADAPTER,
                   "RemoveDevice", "o", device->path);
    } else if (device) {
        bluez_call(&link->bluez, NULL, device, BLUEZ_DEVICE, "Disconnect", "");
    }
    link->rest_until_s = link->now_s + fmin(ldexp(FIRST_WAIT_S, status->failures), LONGEST_WAIT_S);
    link->attempt = (struct oximeter_attempt){0};
}

/* False while it is making a call, or if there is nothing to subscribe to. */
static bool subscribe(struct oximeter_link *link, const struct bluez_object *device)
{
    struct oximeter_attempt *attempt = &link->attempt;
    bool has_any = false;
    for (enum oximeter_channel channel = 0; channel < OXIMETER_CHANNELS; channel++) {
        const struct bluez_object *characteristic = find(link, CHANNEL_UUIDS[channel]);
        has_any = has_any || characteristic;
        if (characteristic && !attempt->is_subscribed[channel]) {
            attempt->is_subscribed[channel] = true;
            bluez_call(&link->bluez, &attempt->failure, characteristic, BLUEZ_CHARACTERISTIC,
                       "StartNotify", "");
            return false;
        }
    }
    return has_any || FAIL(&attempt->failure, "%s",
                           device->kind == OXIMETER_UNSUPPORTED
                               ? "it is an O2Ring S, which is not supported"
                               : "it has neither the Pulse Oximeter Service nor the O2Ring's");
}

static void poll_ring(struct oximeter_link *link, const struct bluez_object *requests)
{
    struct oximeter_attempt *attempt = &link->attempt;
    const uint8_t *bytes = O2RING_REQUEST;
    if (link->now_s < attempt->poll_s)
        return;
    attempt->poll_s = fmax(attempt->poll_s + POLL_S, link->now_s + POLL_S / 2);
    attempt->answer.size = 0;
    bluez_send(&link->bluez, requests->path, BLUEZ_CHARACTERISTIC, "WriteValue", "aya{sv}",
               (int)sizeof O2RING_REQUEST, bytes[0], bytes[1], bytes[2], bytes[3], bytes[4],
               bytes[5], bytes[6], bytes[7], 0);
}

static void listen_to(struct oximeter_link *link, const struct bluez_object *device)
{
    struct oximeter_attempt *attempt = &link->attempt;
    const struct bluez_object *requests = find(link, O2RING_REQUESTS);
    set_state(link, OXIMETER_CONNECTED);
    if (!attempt->listening_s)
        attempt->listening_s = link->now_s;
    if (requests) {
        poll_ring(link, requests);
    } else {
        link->status.battery_percent = device->battery_percent;
        if (link->now_s - attempt->listening_s >= HOLD_S)
            note_working(link);
    }
    bool should_stream = requests || attempt->is_subscribed[CHANNEL_CONTINUOUS];
    if (should_stream && link->now_s - fmax(attempt->listening_s, attempt->frame_s) > SILENCE_S)
        error_set(&attempt->failure, "it gives no readings");
}

static void advance_attempt(struct oximeter_link *link, const struct bluez_object *device)
{
    struct oximeter_attempt *attempt = &link->attempt;
    if (!scan_stop(&link->scan, &link->bluez))
        return;
    if (device && device->is_connected) {
        attempt->has_asked = true;
        if (!attempt->connected_s)
            attempt->connected_s = link->now_s;
        if (device->is_resolved && subscribe(link, device))
            listen_to(link, device);
        else if (!device->is_resolved && link->now_s - attempt->connected_s > SILENCE_S)
            error_set(&attempt->failure, "its services cannot be read");
    } else if (device && !attempt->has_asked) {
        attempt->has_asked = true;
        bluez_call(&link->bluez, &attempt->failure, device, BLUEZ_DEVICE, "Connect", "");
    } else {
        error_set(&attempt->failure, "the connection was lost");
    }
}

/* bluetoothd may have the connection already, from an earlier session or by itself. */
static void search(struct oximeter_link *link, const struct bluez_object *device)
{
    bool is_heard = device && link->scan.stage == SCAN_ON && device->is_heard;
    if (is_heard || (device && device->is_connected)) {
        link->attempt.has_begun = true;
        link->attempt.signal_dbm = device->signal_dbm;
        link->scan_until_s = 0;
        set_state(link, OXIMETER_CONNECTING);
        advance_attempt(link, device);
    } else if (link->scan_until_s && link->now_s >= link->scan_until_s) {
        link->scan_until_s = 0;
        link->rest_until_s = link->now_s + SCAN_S;
        scan_stop(&link->scan, &link->bluez);
    } else if (scan_start(&link->scan, &link->bluez, link->address) && !link->scan_until_s) {
        link->scan_until_s = link->now_s + SCAN_S;
        set_state(link, OXIMETER_SEARCHING);
    }
}

static void note_no_bluetooth(struct oximeter_link *link)
{
    set_state(link, OXIMETER_NO_BLUETOOTH);
    link->status.problem = link->bluez.failure;
    link->has_agent = false;
    link->scan = (struct scan){0};
    link->scan_until_s = link->rest_until_s = 0;
    link->attempt = (struct oximeter_attempt){0};
}

void oximeter_link_tick(struct oximeter_link *link, double now_s)
{
    link->now_s = now_s;
    enum bluez_state state = bluez_tick(&link->bluez, now_s);
    if (state == BLUEZ_ABSENT)
        note_no_bluetooth(link);
    if (state != BLUEZ_READY || !scan_switch_on(&link->scan, &link->bluez))
        return;
    if (!link->has_agent)
        agent_register(&link->agent);
    link->has_agent = true;

    const struct bluez_object *device = bluez_device(&link->bluez.objects, link->address);
    if (link->attempt.has_begun && !link->attempt.failure.text[0])
        advance_attempt(link, device);
    else if (!link->attempt.has_begun && now_s >= link->rest_until_s)
        search(link, device);
    if (link->attempt.failure.text[0])
        end_attempt(link, device);
}

struct oximeter_link *oximeter_link_new(sd_event *loop, const char *address,
                                        oximeter_reading_fn *on_reading, void *context)
{
    struct oximeter_link *link = memory_new(1, sizeof *link);
    text_copy(link->address, sizeof link->address, address);
    link->on_reading = on_reading;
    link->context = context;
    link->status.battery_percent = NAN;
    link->bluez = (struct bluez){loop, on_value, link};
    link->agent = (struct pairing_agent){&link->bluez, link->address};
    return link;
}

const struct oximeter_link_status *oximeter_link_status(const struct oximeter_link *link)
{
    return &link->status;
}

void oximeter_link_free(struct oximeter_link *link, bool forget)
{
    if (!link)
        return;
    struct bluez *bluez = &link->bluez;
    const struct bluez_object *device = bluez_device(&bluez->objects, link->address);
    if (device && forget)
        bluez_send(bluez, bluez_adapter(&bluez->objects)->path, BLUEZ_ADAPTER, "RemoveDevice", "o",
                   device->path);
    else if (device)
        bluez_send(bluez, device->path, BLUEZ_DEVICE, "Disconnect", "");
    bluez_close(bluez);
    free(link);
}
