#include "config/config.h"

#include <math.h>

#include "base/civil.h"

const char *const profile_names[] = {"oxygen", "pap", "belts", NULL};
const char *const clock_trust_names[] = {"synchronised", "always", NULL};

void config_init(struct config *config)
{
    *config = (struct config){
        .path = CONFIG_DEFAULT_PATH,
        .control_socket = "/run/breathd/control.sock",
        .identity = identity_defaults(),
        .storage = {.database = "/var/lib/breathd/breathd.db",
                    .keep_phases_days = 400,   /* a full year to try thresholds on */
                    .keep_history_days = 3660, /* ten years of slots take about 3 MiB */
                    .keep_unsent_days = 90},   /* three times the longest outage planned for */
        .sensor = sensor_defaults(),
        .recording = {.start_s = NAN},
        .simulator = simulator_settings_defaults(),
        .pap_simulator = pap_simulator_settings_defaults(),
        .belts_simulator = belts_simulator_settings_defaults(),
        .phase_interval_s = 20 * MINUTE_S,
        .oxygen = oxygen_settings_defaults(),
        .pap = pap_settings_defaults(),
        .belts = belts_settings_defaults(),
        .slots = slot_settings_defaults(),
        .trend = trend_settings_defaults(),
        .use = use_settings_defaults(),
        .prescription = prescription_empty(),
        .by_other_keys = prescription_empty(),
        .modbus = modbus_defaults(),
        .lamp = lamp_defaults(),
    };
}

static bool is_optional(enum sensor_role role)
{
    return role == ROLE_OXYGEN_FLOW || role == ROLE_POSTURE || role == ROLE_AMBIENT;
}

/* Only the last role may be optional. SENSOR_ROLES stands for none. */
static const enum sensor_role *arrangement(const struct config *config)
{
    static const enum sensor_role oxygen[] = {ROLE_SIGNAL, ROLE_OXYGEN_FLOW, SENSOR_ROLES};
    static const enum sensor_role belts[] = {ROLE_THORAX, ROLE_ABDOMEN, ROLE_POSTURE};
    static const enum sensor_role pap[][3] = {
        [PAP_VENTURI] = {ROLE_UPSTREAM, ROLE_THROAT, ROLE_AMBIENT},
        [PAP_DIFFERENTIAL] = {ROLE_DIFFERENTIAL, ROLE_MASK, SENSOR_ROLES},
        [PAP_TOTAL_FLOW] = {ROLE_FLOW, ROLE_MASK, SENSOR_ROLES},
    };
    if (config->profile == PROFILE_PAP)
        return pap[config->pap.inputs];
    return config->profile == PROFILE_BELTS ? belts : oxygen;
}

size_t config_sensor_roles(const struct config *config, enum sensor_role roles[BLOCK_MAX_CHANNELS],
                           struct error *error)
{
    const enum sensor_role *wanted = arrangement(config);
    size_t count = 0;
    for (; count < 3 && wanted[count] != SENSOR_ROLES; count++) {
        roles[count] = wanted[count];
        if (sensor_has(&config->sensor, wanted[count]))
            continue;
        if (is_optional(wanted[count]))
            break;
        bool main = wanted[count] == ROLE_SIGNAL;
        error_set(error,
                  "%s: the %s profile needs sensor.%s%s%sdevice; breathctl sensors lists them",
                  config->path, profile_names[config->profile], main ? "" : "channels.",
                  main ? "" : sensor_role_names[wanted[count]], main ? "" : ".");
        return 0;
    }
    return count;
}

bool config_check_source(const struct config *config, struct error *error)
{
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    return config->source == SOURCE_RECORDING || config->source == SOURCE_SIMULATOR ||
           config_sensor_roles(config, roles, error) > 0;
}
