#include "hal/bluetooth/scan.h"

#include <string.h>

#include "base/text.h"

bool scan_switch_on(struct scan *scan, struct bluez *bluez)
{
    const struct bluez_object *adapter = bluez_adapter(&bluez->objects);
    if (!adapter)
        return FAIL(&bluez->failure, "the gateway has no Bluetooth adapter");
    if (scan->adapter[0] && strcmp(scan->adapter, adapter->path) != 0)
        return FAIL(&bluez->failure, "the adapter has changed");
    text_copy(scan->adapter, sizeof scan->adapter, adapter->path);
    if (!adapter->is_powered && scan->is_switching_on)
        return FAIL(&bluez->failure, "the adapter cannot be switched on; try rfkill unblock "
                                     "bluetooth");
    scan->is_switching_on = !adapter->is_powered;
    if (adapter->is_powered)
        return true;
    scan->stage = SCAN_OFF;
    bluez_call(bluez, NULL, adapter, DBUS_PROPERTIES, "Set", "ssv", BLUEZ_ADAPTER, "Powered", "b",
               true);
    return false;
}

bool scan_start(struct scan *scan, struct bluez *bluez, const char *address)
{
    const struct bluez_object *adapter = bluez_adapter(&bluez->objects);
    if (scan->refusal.text[0]) {
        /* A controller that has hung refuses every scan until it is switched off and on. */
        bluez_send(bluez, adapter->path, DBUS_PROPERTIES, "Set", "ssv", BLUEZ_ADAPTER, "Powered",
                   "b", false);
        return FAIL(&bluez->failure, "%s", scan->refusal.text);
    }
    if (scan->stage == SCAN_ON)
        return true;
    if (scan->stage++ == SCAN_OFF)
        bluez_call(bluez, &bluez->failure, adapter, BLUEZ_ADAPTER, "SetDiscoveryFilter", "a{sv}",
                   address[0] ? 2 : 1, "Transport", "s", "le", "Pattern", "s", address);
    else
        bluez_call(bluez, &scan->refusal, adapter, BLUEZ_ADAPTER, "StartDiscovery", "");
    return false;
}

bool scan_stop(struct scan *scan, struct bluez *bluez)
{
    bool is_on = scan->stage == SCAN_ON;
    scan->stage = SCAN_OFF;
    scan->refusal.text[0] = '\0';
    if (is_on)
        bluez_call(bluez, NULL, bluez_adapter(&bluez->objects), BLUEZ_ADAPTER, "StopDiscovery", "");
    return !is_on;
}
