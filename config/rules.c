#include "config/rules.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

void rules_begin_receiver(void *settings, void *field, int line)
{
    struct config *config = settings;
    struct receiver_settings *receiver = field;
    *receiver = receiver_defaults();
    text_copy(receiver->name, sizeof receiver->name, "default");
    config->receiver_lines[config->receiver_count - 1] = line;
}

void rules_begin_simulator(void *settings, void *field, int line)
{
    struct config *config = settings;
    (void)field, (void)line;
    config->source = SOURCE_SIMULATOR;
}

void rules_begin_point(void *settings, void *field, int line)
{
    (void)settings, (void)line;
    *(struct curve_point *)field = (struct curve_point){NAN, NAN};
}

bool rules_check_oxygen_flow(const void *settings, struct error *error)
{
    const struct config *config = settings;
    const struct channel_settings *flow = &config->sensor.channels[ROLE_OXYGEN_FLOW];
    if (flow->curve.count == 0)
        return true;
    if (flow->gain != 0 || flow->offset != 0 || flow->invert)
        return FAIL(error, "a curve takes the place of gain, offset and invert; remove those");
    for (size_t i = 0; i < flow->curve.count; i++)
        if (isnan(flow->curve.points[i].reading) || isnan(flow->curve.points[i].value))
            return FAIL(error, "point %zu of the curve needs both reading and l_min", i + 1);
    return curve_check(&flow->curve, error);
}

bool rules_check_slots(const void *settings, struct error *error)
{
    const struct config *config = settings;
    return slot_settings_check(&config->slots, error);
}

bool rules_check_trend(const void *settings, struct error *error)
{
    const struct config *config = settings;
    struct trend_settings trend = config->trend;
    trend.limits = rate_limits_or(config->by_other_keys.limits, trend.limits);
    return trend_settings_check(&trend, error);
}

bool rules_check_prescription(const void *settings, struct error *error)
{
    const struct config *config = settings;
    struct prescription whole =
        prescription_or(config->prescription, prescription_defaults(&config->use, &config->trend));
    return prescription_check(&whole, error);
}

bool rules_check_pap(const void *settings, struct error *error)
{
    const struct config *config = settings;
    if (config->pap.min_leak_coefficient >= config->pap.max_leak_coefficient)
        return FAIL(error, "min_leak_coefficient must be less than max_leak_coefficient");
    return true;
}

bool rules_check_modbus(const void *settings, struct error *error)
{
    const struct config *config = settings;
    const struct modbus_settings *modbus = &config->modbus;
    if (modbus->link.device[0] && modbus->link.host[0])
        return FAIL(error, "set device for RTU or host for TCP, not both");
    for (size_t i = 0; i < CONCENTRATOR_VALUES; i++)
        if (modbus->registers[i].address >= 0 && !link_is_set(&modbus->link))
            return FAIL(error, "registers need a link; set device for RTU or host for TCP");
    return true;
}

bool rules_check_receiver(const void *settings, struct error *error)
{
    const struct config *config = settings;
    size_t last = config->receiver_count - 1;
    const struct receiver_settings *receiver = &config->receivers[last];
    if (!receiver->url[0])
        return FAIL(error, "a receiver needs a url");
    for (size_t i = 0; i < last; i++)
        if (strcmp(config->receivers[i].name, receiver->name) == 0)
            return FAIL(error, "the receiver on line %d is named '%s' too; give each its own name",
                        config->receiver_lines[i], receiver->name);
    return true;
}

static bool has_sensor(const struct config *config)
{
    for (int role = 0; role < SENSOR_ROLES; role++)
        if (sensor_has(&config->sensor, role))
            return true;
    return false;
}

static double usual_prescription_h(enum profile_kind profile)
{
    if (profile == PROFILE_OXYGEN)
        return use_settings_defaults().prescribed_h;
    return profile == PROFILE_PAP ? 4 : 0; /* the common mark of adherence; belts are no therapy */
}

static void put_calibration_beside_database(struct config *config)
{
    const char *database = config->storage.database; /* absolute, like every path */
    snprintf(config->belts.calibration_file, sizeof config->belts.calibration_file, "%.*s%s",
             (int)(strrchr(database, '/') - database), database,
             strrchr(belts_settings_defaults().calibration_file, '/'));
}

static bool settle_prescription(struct config *config, struct error *error)
{
    struct prescription *given = &config->prescription;
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (islessgreater(prescription_get(given, part),
                          prescription_get(&config->by_other_keys, part)))
            return FAIL(error, "prescription.%s has another value under %s; keep only one of them",
                        part_types[part].key, part == PART_USE ? "use.prescribed_h" : "trend");
    *given = prescription_or(*given, config->by_other_keys);
    config->use.prescribed_h =
        isnan(given->use_h) ? usual_prescription_h(config->profile) : given->use_h;
    config->trend.limits = rate_limits_or(given->limits, config->trend.limits);
    return rate_limits_check(&config->trend.limits, error);
}

bool rules_finish(struct config *config, struct error *error)
{
    if (!settle_prescription(config, error))
        return false;
    if (config->storage.database[0] != '/' || config->control_socket[0] != '/')
        return FAIL(error, "storage.database and control_socket must each be a file's path");
    if (!config->belts.calibration_file[0])
        put_calibration_beside_database(config);
    bool sensor = has_sensor(config);
    bool recording = config->recording.file[0];
    if (sensor + recording + (config->source == SOURCE_SIMULATOR) > 1)
        return FAIL(error, "set only one of sensor.device, recording.file and simulator");
    if (sensor || recording)
        config->source = sensor ? SOURCE_SENSOR : SOURCE_RECORDING;
    if (sensor_has(&config->sensor, ROLE_DIFFERENTIAL))
        config->pap.inputs = PAP_DIFFERENTIAL;
    else if (sensor_has(&config->sensor, ROLE_FLOW))
        config->pap.inputs = PAP_TOTAL_FLOW;
    if (config->lamp.coil >= 0 && !link_is_set(&config->modbus.link))
        return FAIL(error, "lamp.coil needs a link; set modbus.device or modbus.host");
    return true;
}
