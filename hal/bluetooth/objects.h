/* What bluetoothd knows: its adapters, the devices that it has heard, and their characteristics. */
#pragma once

#include <systemd/sd-bus.h>

#include "hal/bluetooth/identify.h"

#define BLUEZ_ADAPTER "org.bluez.Adapter1"
#define BLUEZ_DEVICE "org.bluez.Device1"
#define BLUEZ_BATTERY "org.bluez.Battery1"
#define BLUEZ_CHARACTERISTIC "org.bluez.GattCharacteristic1"

struct bluez_object {
    char path[96];
    const char *interface; /* that of an adapter, a device or a characteristic */

    bool is_powered; /* an adapter */

    char address[BLUETOOTH_ADDRESS_SIZE]; /* a device */
    char name[64];                        /* printable; it may be empty */
    enum oximeter_kind kind;
    bool is_heard;          /* by the scan in progress */
    double signal_dbm;      /* NAN unless it is heard, and the adapter has measured it */
    double battery_percent; /* from the standard Battery Service, or NAN */
    bool has_keys;
    bool is_connected;
    bool is_resolved; /* its characteristics are known, which takes a moment after connecting */

    char uuid[40]; /* a characteristic */
};

/* All zero is empty. */
struct bluez_objects {
    struct bluez_object *all;
    size_t count;
};

/* Replaces them with those in a reply to GetManagedObjects. False if it has another form. */
MUST_CHECK bool bluez_objects_read(struct bluez_objects *objects, sd_bus_message *reply);
void bluez_objects_finish(struct bluez_objects *objects);

/* Whether the object is a device of that adapter, or a characteristic of that device. */
bool bluez_belongs_to(const struct bluez_object *object, const char *interface,
                      const struct bluez_object *owner);

/* Each gives NULL if there is none. The adapter is the first by name, of those that are on. */
const struct bluez_object *bluez_adapter(const struct bluez_objects *objects);
const struct bluez_object *bluez_device(const struct bluez_objects *objects, const char *address);
const struct bluez_object *bluez_characteristic(const struct bluez_objects *objects,
                                                const struct bluez_object *device,
                                                const char *uuid);
