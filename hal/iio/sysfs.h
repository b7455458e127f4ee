/* What libiio does not do for a device or trigger of this machine. */
#pragma once

#include "hal/iio/bus.h"

/* The timer that paces buffered reading unless the settings name another trigger. */
#define OWN_TRIGGER "breathd"

/*
 * Takes the device from every other breathd and breathctl until the returned fd is closed, and
 * stops a buffer that a killed program left running. -1 if any program is using it.
 */
MUST_CHECK int sysfs_claim(const struct bus_device *device, struct error *error);

bool sysfs_is_claimed(const struct bus_device *device);
bool sysfs_exists(const struct bus_device *device);

/* Only root can. For anyone else it is left to breathd-trigger.service. */
void sysfs_make_own_trigger(void);

/* "ads1015: cannot DOING: cause; remedy", from a negative errno. Always false. */
bool sysfs_fail(const struct bus_device *device, const char *doing, int result,
                struct error *error);
