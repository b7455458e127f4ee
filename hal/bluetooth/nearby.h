/* The devices around the gateway, for a technician. It waits, so it is not for the daemon. */
#pragma once

#include "hal/bluetooth/objects.h"

/*
 * Listens for that long, or until it hears `address`, which may be "". Gives the devices that were
 * heard or are connected, the strongest signal first. Release them with bluez_objects_finish().
 */
MUST_CHECK bool nearby_find(struct bluez_objects *devices, const char *address, double listen_s,
                            struct error *error);

/* Drops the devices that show no sign of being an oximeter. */
void nearby_keep_oximeters(struct bluez_objects *devices);

/* Whether bluetoothd runs and has an adapter. It changes nothing. */
bool nearby_can_listen(void);
