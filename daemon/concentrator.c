#include "daemon/concentrator.h"

#include <math.h>

#include "base/civil.h"
#include "hal/modbus/map.h"

static const double WARM_UP_S = 15 * MINUTE_S; /* the longest a machine takes to reach its purity */
static const double SWITCH_OFF_S = 3 * MINUTE_S; /* by then the sensor shows that it is off */
static const double PURITY_HYSTERESIS_PERCENT = 1;

static bool is_off(const struct concentrator *concentrator)
{
    return latest_phase_is_fresh(concentrator->latest, concentrator->patient->now.steady_s) &&
           concentrator->latest->phase.state == THERAPY_OFF;
}

/* Whether something has been `wrong` for `limit_s`. Nothing is, with a machine that is off. */
static bool has_lasted(const struct concentrator *concentrator, bool wrong, double *since_s,
                       double limit_s)
{
    double now_s = concentrator->patient->now.steady_s;
    if (!wrong || is_off(concentrator))
        *since_s = 0;
    else if (*since_s == 0)
        *since_s = now_s;
    return *since_s > 0 && now_s - *since_s >= limit_s;
}

/* With no flow the machine is standing by, and its purity means nothing. */
static bool is_standing_by(const struct concentrator_reading *reading)
{
    return reading->flow_l_min <= 0;
}

static void check_purity(struct concentrator *concentrator,
                         const struct concentrator_reading *reading)
{
    double limit_percent = concentrator->settings->low_purity_percent;
    bool low = reading->purity_percent < limit_percent && !is_standing_by(reading);
    if (has_lasted(concentrator, low, &concentrator->low_s, WARM_UP_S))
        fault_report(concentrator->patient, FAULT_LOW_PURITY, "%.1f%%, where the limit is %g%%",
                     reading->purity_percent, limit_percent);
    else if (reading->purity_percent >= limit_percent + PURITY_HYSTERESIS_PERCENT)
        fault_clear(concentrator->patient, FAULT_LOW_PURITY);
}

static void take_reading(struct concentrator *concentrator,
                         const struct concentrator_reading *reading)
{
    concentrator->reading = *reading;
    concentrator->has_reading = true;
    concentrator->silent_s = 0;
    fault_clear(concentrator->patient, FAULT_MODBUS_LOST);
    check_purity(concentrator, reading);
    if (reading->alarm_bits > 0)
        fault_report(concentrator->patient, FAULT_DEVICE_ALARM, "bits 0x%04llx",
                     (unsigned long long)reading->alarm_bits);
    else if (reading->alarm_bits == 0)
        fault_clear(concentrator->patient, FAULT_DEVICE_ALARM);
    concentrator->flow_l_min = reading->flow_l_min;
    double purity_percent = is_standing_by(reading) ? NAN : reading->purity_percent;
    const struct signal_reading readings[] = {
        {SIGNAL_PURITY, purity_percent},
        {SIGNAL_LOWEST_PURITY, purity_percent},
        {SIGNAL_RUNNING_HOURS, reading->running_h},
        {SIGNAL_ALARM_BITS, reading->alarm_bits < 0 ? NAN : (double)reading->alarm_bits},
    };
    recorder_add_readings(concentrator->recorder, readings, COUNT_OF(readings));
}

/* A machine that was off warms up again. One that only missed a poll does not. */
static void take_silence(struct concentrator *concentrator, const struct error *error)
{
    concentrator->has_reading = false;
    concentrator->flow_l_min = NAN;
    concentrator->silence = *error;
    bool is_lost = has_lasted(concentrator, true, &concentrator->silent_s, SWITCH_OFF_S);
    if (is_lost)
        fault_report(concentrator->patient, FAULT_MODBUS_LOST, "%s", error->text);
    if (is_lost || is_off(concentrator))
        concentrator->low_s = 0;
}

static void take_news(struct concentrator *concentrator, enum poller_news news,
                      const struct concentrator_reading *reading, const struct error *error)
{
    switch (news) {
    case POLLER_READING:
        fault_clear(concentrator->patient, FAULT_MODBUS_REGISTER);
        take_reading(concentrator, reading);
        break;
    case POLLER_PARTIAL:
        fault_report(concentrator->patient, FAULT_MODBUS_REGISTER, "%s", error->text);
        take_reading(concentrator, reading);
        break;
    case POLLER_FAILED:
        take_silence(concentrator, error);
        break;
    case POLLER_COIL_FAILED: /* a lost link is one fault, not two */
        concentrator->coil_set = false;
        concentrator->coil_error = *error;
        concentrator->coil_failed = has_lasted(concentrator, concentrator->silent_s == 0,
                                               &concentrator->coil_s, SWITCH_OFF_S);
        break;
    default:
        concentrator->coil_s = 0;
        concentrator->coil_set = true;
        concentrator->coil_failed = false;
    }
}

static int on_poller(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)fd, (void)events;
    struct concentrator *concentrator = context;
    struct concentrator_reading reading;
    struct error error;
    enum poller_news news;
    while ((news = poller_take(concentrator->poller, &reading, &error)) != POLLER_NOTHING)
        take_news(concentrator, news, &reading, &error);
    return 0;
}

/* An alert from before a change of the config would otherwise never end. */
static void clear_faults_of_unused_registers(struct concentrator *concentrator)
{
    const struct register_settings *registers = concentrator->settings->registers;
    if (registers[CONCENTRATOR_PURITY].address < 0)
        fault_clear(concentrator->patient, FAULT_LOW_PURITY);
    if (registers[CONCENTRATOR_ALARMS].address < 0)
        fault_clear(concentrator->patient, FAULT_DEVICE_ALARM);
    if (map_is_empty(concentrator->settings)) {
        fault_clear(concentrator->patient, FAULT_MODBUS_LOST);
        fault_clear(concentrator->patient, FAULT_MODBUS_REGISTER);
    }
}

bool concentrator_start(struct concentrator *concentrator, sd_event *loop, struct error *error)
{
    concentrator->flow_l_min = NAN;
    clear_faults_of_unused_registers(concentrator);
    if (!link_is_set(&concentrator->settings->link))
        return true;
    concentrator->poller = poller_start(concentrator->settings, error);
    return concentrator->poller &&
           loop_watch(loop, &concentrator->watch, poller_fd(concentrator->poller), on_poller,
                      concentrator, error);
}

void concentrator_stop(struct concentrator *concentrator)
{
    sd_event_source_disable_unref(concentrator->watch);
    poller_stop(concentrator->poller);
    *concentrator =
        (struct concentrator){concentrator->settings, concentrator->recorder, concentrator->patient,
                              concentrator->latest, .flow_l_min = NAN};
}
