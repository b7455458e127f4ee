#include "daemon/alert_lamp.h"

#include "hal/system_clock.h"
#include "patient/notices.h"

static const double RETRY_S = 10;

static void set(struct alert_lamp *lamp, bool on)
{
    struct error error;
    lamp->on = on;
    lamp->retry_s = system_steady_s() + RETRY_S;
    lamp->known = lamp_set(lamp->settings, lamp->concentrator->poller, on, &error);
    if (!lamp->known)
        fault_report(lamp->patient, FAULT_LAMP_FAILED, "%s", error.text);
    else if (lamp->settings->coil < 0)
        fault_clear(lamp->patient, FAULT_LAMP_FAILED);
}

void alert_lamp_tick(struct alert_lamp *lamp)
{
    bool on = notices_light_lamp(lamp->patient);
    if (on != lamp->on || (!lamp->known && system_steady_s() >= lamp->retry_s))
        set(lamp, on);
    if (lamp->concentrator->coil_failed)
        fault_report(lamp->patient, FAULT_LAMP_FAILED, "%s", lamp->concentrator->coil_error.text);
    else if (lamp->concentrator->coil_set && lamp->known)
        fault_clear(lamp->patient, FAULT_LAMP_FAILED);
}

void alert_lamp_stop(struct alert_lamp *lamp)
{
    if (lamp->on)
        set(lamp, false);
    lamp->known = false;
}
