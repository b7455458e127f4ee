/* Lets one device pair with the gateway, with no code, whenever it asks for encryption. */
#pragma once

#include "hal/bluetooth/bluez.h"

struct pairing_agent {
    struct bluez *bluez;
    const char *address; /* every other device is refused */
};

/* Once in a session that is ready. The agent must outlive the session. */
void agent_register(struct pairing_agent *agent);
