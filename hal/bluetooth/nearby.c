#include "hal/bluetooth/nearby.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "hal/bluetooth/scan.h"
#include "hal/system_clock.h"

static const uint64_t LOOK_INTERVAL_US = 100000;

DEFINE_AUTO(sd_event *, sd_event_unref)

/* Runs the loop at least once, and until the session is ready. */
static bool wait_until_ready(struct bluez *bluez, struct error *error)
{
    enum bluez_state state;
    do {
        int result = sd_event_run(bluez->loop, bluez->bus ? LOOK_INTERVAL_US : 0);
        if (result < 0)
            return FAIL(error, "the event loop: %s", strerror(-result));
        state = bluez_tick(bluez, system_steady_s());
    } while (state == BLUEZ_BUSY);
    return state == BLUEZ_READY || FAIL(error, "%s", bluez->failure.text);
}

static bool is_near(const struct bluez_object *device)
{
    return device && (device->is_connected || device->is_heard);
}

/* A device with no known strength, such as one that is connected, comes first. */
static int by_strength(const void *a, const void *b)
{
    double first = fmin(((const struct bluez_object *)a)->signal_dbm, INFINITY);
    double second = fmin(((const struct bluez_object *)b)->signal_dbm, INFINITY);
    return (first < second) - (first > second);
}

static struct bluez_objects devices_of(const struct bluez_objects *objects)
{
    const struct bluez_object *adapter = bluez_adapter(objects);
    struct bluez_objects devices = {memory_new(objects->count, sizeof *devices.all)};
    for (size_t i = 0; i < objects->count; i++)
        if (bluez_belongs_to(&objects->all[i], BLUEZ_DEVICE, adapter) && is_near(&objects->all[i]))
            devices.all[devices.count++] = objects->all[i];
    qsort(devices.all, devices.count, sizeof *devices.all, by_strength);
    return devices;
}

bool nearby_find(struct bluez_objects *devices, const char *address, double listen_s,
                 struct error *error)
{
    AUTO(sd_event_unref) sd_event *loop = NULL;
    sd_event_new(&loop);
    CLEANUP(bluez_close) struct bluez bluez = {loop};
    struct scan scan = {0};
    for (double until_s = INFINITY; wait_until_ready(&bluez, error);) {
        if (!scan_switch_on(&scan, &bluez) || !scan_start(&scan, &bluez, address))
            continue;
        until_s = fmin(until_s, system_steady_s() + listen_s);
        if (system_steady_s() >= until_s || is_near(bluez_device(&bluez.objects, address))) {
            *devices = devices_of(&bluez.objects);
            return true;
        }
    }
    return false;
}

void nearby_keep_oximeters(struct bluez_objects *devices)
{
    size_t kept = 0;
    for (size_t i = 0; i < devices->count; i++)
        if (devices->all[i].kind != OXIMETER_NONE)
            devices->all[kept++] = devices->all[i];
    devices->count = kept;
}

bool nearby_can_listen(void)
{
    struct error ignored;
    AUTO(sd_event_unref) sd_event *loop = NULL;
    sd_event_new(&loop);
    CLEANUP(bluez_close) struct bluez bluez = {loop};
    return wait_until_ready(&bluez, &ignored) && bluez_adapter(&bluez.objects);
}
