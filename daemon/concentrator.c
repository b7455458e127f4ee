#include "daemon/concentrator.h"

#include "base/civil.h"
#include "daemon/daemon.h"
#include "hal/lamp.h"
#include "hal/system_clock.h"

static const double WARM_UP_S = 15 * MINUTE_S; /* the longest a machine takes to reach its purity */
static const double SWITCH_OFF_S = 3 * MINUTE_S; /* by then the sensor shows that it is off */
static const double PURITY_HYSTERESIS_PERCENT = 1;
static const double RETRY_LAMP_S = 10;

/* Whether something has been `wrong` for `limit_s`. Nothing is, with a machine that is off. */
static bool has_lasted(const struct daemon *daemon, bool wrong, double *since_s, double limit_s)
{
    double now_s = clock_steady_s(&daemon->clock);
    if (!wrong || status_machine_is_off(&daemon->status))
        *since_s = 0;
    else if (*since_s == 0)
        *since_s = now_s;
    return *since_s > 0 && now_s - *since_s >= limit_s;
}

static void check_purity(struct daemon *daemon, const struct concentrator_reading *reading)
{
    double limit_percent = daemon->config.modbus.low_purity_percent;
    /* With no flow the machine is standing by, and its purity means nothing. */
    bool low = reading->purity_percent < limit_percent && !(reading->flow_l_min <= 0);
    if (has_lasted(daemon, low, &daemon->concentrator.low_s, WARM_UP_S))
        fault_report(daemon, FAULT_LOW_PURITY, "%.1f%%, where the limit is %g%%",
                     reading->purity_percent, limit_percent);
    else if (reading->purity_percent >= limit_percent + PURITY_HYSTERESIS_PERCENT)
        fault_clear(daemon, FAULT_LOW_PURITY);
}

static void take_reading(struct daemon *daemon, const struct concentrator_reading *reading)
{
    daemon->concentrator.reading = *reading;
    daemon->concentrator.has_reading = true;
    daemon->concentrator.silent_s = 0;
    fault_clear(daemon, FAULT_MODBUS_LOST);
    check_purity(daemon, reading);
    if (reading->alarm_bits > 0)
        fault_report(daemon, FAULT_DEVICE_ALARM, "bits 0x%04llx",
                     (unsigned long long)reading->alarm_bits);
    else if (reading->alarm_bits == 0)
        fault_clear(daemon, FAULT_DEVICE_ALARM);
    recorder_add(daemon, &(struct observation){OBSERVED_READING, clock_steady_s(&daemon->clock),
                                               .reading = *reading});
}

static void take_news(struct daemon *daemon, enum poller_news news,
                      const struct concentrator_reading *reading, const struct error *error)
{
    struct concentrator *concentrator = &daemon->concentrator;
    switch (news) {
    case POLLER_READING:
        fault_clear(daemon, FAULT_MODBUS_REGISTER);
        take_reading(daemon, reading);
        break;
    case POLLER_PARTIAL:
        fault_report(daemon, FAULT_MODBUS_REGISTER, "%s", error->text);
        take_reading(daemon, reading);
        break;
    case POLLER_FAILED:
        concentrator->has_reading = false;
        concentrator->silence = *error;
        concentrator->low_s = 0;
        if (has_lasted(daemon, true, &concentrator->silent_s, SWITCH_OFF_S))
            fault_report(daemon, FAULT_MODBUS_LOST, "%s", error->text);
        break;
    case POLLER_COIL_FAILED: /* a lost link is one fault, not two */
        if (has_lasted(daemon, concentrator->silent_s == 0, &concentrator->coil_s, SWITCH_OFF_S))
            fault_report(daemon, FAULT_LAMP_FAILED, "%s", error->text);
        break;
    default:
        concentrator->coil_s = 0;
        if (concentrator->lamp_known)
            fault_clear(daemon, FAULT_LAMP_FAILED);
    }
}

static int on_poller(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)fd, (void)events;
    struct daemon *daemon = context;
    struct concentrator_reading reading;
    struct error error;
    enum poller_news news;
    while ((news = poller_take(daemon->concentrator.poller, &reading, &error)) != POLLER_NOTHING)
        take_news(daemon, news, &reading, &error);
    return 0;
}

static void set_lamp(struct daemon *daemon, bool on)
{
    struct concentrator *concentrator = &daemon->concentrator;
    struct error error;
    concentrator->lamp_on = on;
    concentrator->lamp_retry_s = system_steady_s() + RETRY_LAMP_S;
    concentrator->lamp_known = lamp_set(&daemon->config.lamp, concentrator->poller, on, &error);
    if (!concentrator->lamp_known)
        fault_report(daemon, FAULT_LAMP_FAILED, "%s", error.text);
    else if (daemon->config.lamp.coil < 0)
        fault_clear(daemon, FAULT_LAMP_FAILED);
}

void concentrator_tick(struct daemon *daemon)
{
    struct concentrator *concentrator = &daemon->concentrator;
    bool on = !daemon->archive.patient.acknowledged_s &&
              (faults_have_alert(daemon) || daemon->archive.episode_open);
    if (on != concentrator->lamp_on ||
        (!concentrator->lamp_known && system_steady_s() >= concentrator->lamp_retry_s))
        set_lamp(daemon, on);
}

/* An alert from before a change of the config would otherwise never end. */
static void clear_faults_of_unused_registers(struct daemon *daemon)
{
    const struct register_settings *registers = daemon->config.modbus.registers;
    bool any = false;
    for (size_t i = 0; i < CONCENTRATOR_VALUES; i++)
        any = any || registers[i].address >= 0;
    if (registers[CONCENTRATOR_PURITY].address < 0)
        fault_clear(daemon, FAULT_LOW_PURITY);
    if (registers[CONCENTRATOR_ALARMS].address < 0)
        fault_clear(daemon, FAULT_DEVICE_ALARM);
    if (!any) {
        fault_clear(daemon, FAULT_MODBUS_LOST);
        fault_clear(daemon, FAULT_MODBUS_REGISTER);
    }
}

bool concentrator_start(struct daemon *daemon, struct error *error)
{
    struct concentrator *concentrator = &daemon->concentrator;
    clear_faults_of_unused_registers(daemon);
    if (!link_is_set(&daemon->config.modbus.link))
        return true;
    concentrator->poller = poller_start(&daemon->config.modbus, error);
    return concentrator->poller &&
           daemon_watch(daemon, &concentrator->watch, poller_fd(concentrator->poller), on_poller,
                        daemon, error);
}

void concentrator_stop(struct daemon *daemon)
{
    struct concentrator *concentrator = &daemon->concentrator;
    if (concentrator->lamp_on)
        set_lamp(daemon, false);
    sd_event_source_disable_unref(concentrator->watch);
    poller_stop(concentrator->poller);
    *concentrator = (struct concentrator){0};
}

json_t *concentrator_json(const struct concentrator *concentrator)
{
    return concentrator->has_reading ? json_concentrator(&concentrator->reading) : json_null();
}
