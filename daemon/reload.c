#include "daemon/reload.h"

#include <string.h>
#include <systemd/sd-daemon.h>

#include "base/civil.h"
#include "base/memory.h"
#include "config/compare.h"
#include "config/fallback.h"
#include "config/load.h"
#include "daemon/journal.h"
#include "daemon/patient_settings.h"
#include "daemon/state.h"
#include "hal/modbus/link.h"
#include "patient/identity.h"
#include "uplink/http/check.h"

static bool blame_receiver(const struct config *config, size_t i, struct error *error)
{
    return FAIL_AT(error, "%s: line %d: receiver '%s'", config->path, config->receiver_lines[i],
                   config->receivers[i].name);
}

static bool check_link(const struct config *config, struct error *error)
{
    if (!link_is_set(&config->modbus.link))
        return true;
    AUTO(link_free) struct link *link = link_new(&config->modbus.link, error);
    return link || FAIL_AT(error, "%s", config->path);
}

static bool check_settings(const struct config *config, struct error *error)
{
    if (!config_check_source(config, error))
        return false;
    for (size_t i = 0; i < config->receiver_count; i++)
        if (!receiver_check(&config->receivers[i], &config->identity, error))
            return blame_receiver(config, i, error);
    return check_link(config, error);
}

bool reload_read_config(struct config *config, const char *path, struct error *error)
{
    return config_load(config, path, error) && check_settings(config, error);
}

/* A sound file that names no source is a gateway that has been reset, and must not go on as before.
 */
bool reload_read_first_config(struct config *config, const char *path, struct error *mistake)
{
    bool loaded = config_load(config, path, mistake);
    if (loaded && check_settings(config, mistake)) {
        mistake->text[0] = '\0';
        return true;
    }
    struct error ignored;
    if (loaded && config->source != SOURCE_SENSOR)
        return false;
    return config_load_copy(config, path) && check_settings(config, &ignored);
}

/* Without the copy breathd runs as well, and a disk that takes no writes is reported elsewhere. */
void reload_note_config(struct daemon *daemon, const char *mistake)
{
    if (mistake[0]) {
        fault_report(&daemon->patient, FAULT_CONFIG_INVALID, "%s", mistake);
        return;
    }
    fault_clear(&daemon->patient, FAULT_CONFIG_INVALID);
    struct error ignored;
    if (daemon->config.source == SOURCE_SENSOR)
        config_keep_copy(&daemon->config, &ignored);
}

bool reload_check_unchanged(const struct config *running, struct error *error)
{
    AUTO(free) struct config *file = memory_new(1, sizeof *file);
    if (!config_load(file, running->path, error))
        return FAIL_AT(error, "breathd runs an older config, since it cannot take this one");
    char keys[256];
    config_list_differences(running, file, keys, sizeof keys);
    return !keys[0] ||
           FAIL(error,
                "%s has changes to %s that breathd has not read; run systemctl reload breathd",
                running->path, keys);
}

bool reload_check_files(const struct config *config, struct error *error)
{
    for (size_t i = 0; i < config->receiver_count; i++)
        if (!receiver_check_files(&config->receivers[i], error))
            return blame_receiver(config, i, error);
    return true;
}

static bool differ(const struct config *a, const struct config *b, const char *const *keys)
{
    for (; *keys; keys++)
        if (!config_same(a, b, *keys))
            return true;
    return false;
}

static const char *const sampling_keys[] = {"profile", "supply", "sensor", "recording", "simulator",
                                            "phases",  "pap",    "belts",  NULL};

static bool check_change(const struct config *old, const struct config *new, struct error *error)
{
    bool moved = strcmp(old->storage.database, new->storage.database) != 0 ||
                 !config_same(old, new, "control_socket");
    if (moved || old->source != new->source ||
        (old->source != SOURCE_SENSOR && differ(old, new, sampling_keys)))
        return FAIL(error,
                    "%s: a new database, control socket, recording or simulation needs a restart",
                    new->path);
    return true;
}

static bool apply(struct daemon *daemon, const struct config *new, struct error *error)
{
    bool sampling = differ(&daemon->config, new, sampling_keys);
    bool modbus = differ(&daemon->config, new, (const char *const[]){"modbus", "lamp", NULL});
    if (sampling)
        sampler_stop(&daemon->sampler);
    if (modbus) {
        alert_lamp_stop(&daemon->lamp);
        concentrator_stop(&daemon->concentrator);
    }
    dispatch_stop(&daemon->dispatch);
    if (daemon->config.timezone[0])
        unsetenv("TZ");

    daemon->config = *new;
    daemon->patient.settings = patient_settings_of(&daemon->config);
    if (!civil_use_zone(new->timezone, error))
        return false;
    identity_check_patient(&daemon->patient);
    recorder_resume(&daemon->recorder);
    if (sampling)
        sampler_start(&daemon->sampler);
    return (!modbus || concentrator_start(&daemon->concentrator, daemon->loop, error)) &&
           dispatch_start(&daemon->dispatch, error);
}

static bool take_config(struct daemon *daemon, struct error *error)
{
    AUTO(free) struct config *new = memory_new(1, sizeof *new);
    if (!reload_read_config(new, daemon->config.path, error) || !reload_check_files(new, error) ||
        !check_change(&daemon->config, new, error)) {
        journal_log(EVENT_RELOAD_REFUSED, NULL, "The old config stays in use: %s.", error->text);
        return false;
    }
    if (!apply(daemon, new, error)) { /* out of some resource, which a restart may mend */
        journal_log(EVENT_CANNOT_START, NULL, "Cannot go on with the new config: %s.", error->text);
        sd_event_exit(daemon->loop, EXIT_FAILURE);
        return false;
    }
    reload_note_config(daemon, "");
    journal_log(EVENT_RELOADED, NULL, "The config was read again from %s.", new->path);
    return true;
}

bool reload(struct daemon *daemon, struct error *error)
{
    sd_notify(0, "RELOADING=1");
    bool taken = take_config(daemon, error);
    sd_notify(0, "READY=1");
    return taken;
}
