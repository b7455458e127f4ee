/* Bluetooth addresses, and which devices are oximeters. */
#pragma once

#include "base/error.h"

enum {
    BLUETOOTH_ADDRESS_SIZE = sizeof "AA:BB:CC:DD:EE:FF"
};

/* Takes either letter case, and colons or hyphens. Gives it as BlueZ writes it. */
MUST_CHECK bool bluetooth_parse_address(const char *text, char address[BLUETOOTH_ADDRESS_SIZE],
                                        struct error *error);

enum oximeter_kind {
    OXIMETER_NONE,
    OXIMETER_STANDARD,
    OXIMETER_O2RING,
    OXIMETER_UNSUPPORTED,
};

/* "other", "standard", "o2ring", "unsupported", NULL */
extern const char *const oximeter_kind_names[];

enum oximeter_kind oximeter_kind_of_service(const char *uuid);

/* A guess, for a device that names no service before it is connected. */
enum oximeter_kind oximeter_kind_of_name(const char *name);
