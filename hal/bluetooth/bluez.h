/*
 * A session with bluetoothd on the system bus, in which nothing waits. Its user looks at `objects`,
 * makes at most one call, and looks again when they are current. Any failure of the bus, of
 * bluetoothd or of the adapter ends the session, and a new one starts from nothing. bluetoothd
 * drops a closed session's scan, agent and subscriptions by itself.
 */
#pragma once

#include <systemd/sd-event.h>

#include "hal/bluetooth/objects.h"

#define DBUS_PROPERTIES "org.freedesktop.DBus.Properties"

struct bluez {
    /* The caller sets these. The rest starts as zero. */
    sd_event *loop;
    /* May be NULL. A characteristic has notified or indicated. */
    void (*on_value)(void *context, const char *path, const uint8_t *bytes, size_t size);
    void *context;

    struct bluez_objects objects;
    struct error failure; /* why the last session ended; to set it is to end this one */

    sd_bus *bus;           /* NULL between sessions */
    char owner[64];        /* bluetoothd's unique name on the bus, once it has answered */
    bool is_stale;         /* `objects` must be read again */
    sd_bus_slot *call;     /* the one in progress, or NULL */
    const char *method;    /* of that call */
    struct error *refusal; /* where its error goes, or NULL */
    double opened_s, retry_s, wait_s;
};

enum bluez_state {
    BLUEZ_ABSENT, /* there is no session, and `failure` says why */
    BLUEZ_BUSY,
    BLUEZ_READY, /* `objects` are current, and a call may be made */
};

/* Call it after each event of the loop. The time is on the steady clock. */
enum bluez_state bluez_tick(struct bluez *bluez, double now_s);
void bluez_close(struct bluez *bluez);

/*
 * Starts a call, whose arguments are as for sd_bus_message_append(). If it fails, `refusal` has
 * the cause by the time that the session is ready again. `refusal` may be NULL.
 */
void bluez_call(struct bluez *bluez, struct error *refusal, const struct bluez_object *object,
                const char *interface, const char *method, const char *types, ...);

/* The same at any time in a session, with no answer asked for. */
void bluez_send(struct bluez *bluez, const char *path, const char *interface, const char *method,
                const char *types, ...);

/* Any user can send to us on the bus, so a message counts only if this holds. */
bool bluez_is_sender(const struct bluez *bluez, sd_bus_message *message);
