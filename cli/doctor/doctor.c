/* breathctl doctor: checks everything that monitoring depends on, and says how to mend it. */
#include <string.h>

#include "cli/client.h"
#include "cli/doctor/checklist.h"
#include "cli/options.h"
#include "cli/table.h"

/* Long enough for the longest phase after a start. */
static const int WAIT_S = OXYGEN_MAX_PHASE_S + 10;

static bool is_about_to_measure(const json_t *status)
{
    return json_is_true(json_object_get(json_object_get(status, "source"), "sampling")) &&
           !client_current_phase(status);
}

static void check_daemon(struct checklist *checklist, bool wait)
{
    struct error error;
    checklist->status = client_command(checklist->config, "status", &error);
    for (int waited_s = 0; wait && waited_s < WAIT_S && is_about_to_measure(checklist->status);
         waited_s++) {
        if (waited_s == 0)
            fputs("Waiting for the first phase to end...\n", stderr);
        sleep(1);
        json_decref(checklist->status);
        checklist->status = client_command(checklist->config, "status", &error);
    }
    if (!checklist->status)
        checklist_note(
            checklist, "daemon", GRADE_FAILED,
            "Start it with systemctl start breathd; journalctl -xu breathd says why it stopped.",
            "%s.", error.text);
    else if (strcmp(json_get_text(checklist->status, "version"), BREATHD_VERSION) != 0)
        checklist_note(checklist, "daemon", GRADE_WARNING, "Run systemctl restart breathd.",
                       "Version %s is still running.", json_get_text(checklist->status, "version"));
    else if (!client_check_reloaded(checklist->config, &error))
        checklist_note(checklist, "daemon", GRADE_FAILED,
                       "Until it has read the file, monitoring and alerts go by the old settings.",
                       "%s.", error.text);
    else if (!checklist_faults(checklist, "daemon", FAULTS("config_invalid", "patient_changed")))
        checklist_note(checklist, "daemon", GRADE_OK, NULL,
                       "breathd " BREATHD_VERSION " is running, with this config.");
}

static void examine(struct checklist *checklist, const char *path, bool wait)
{
    struct error error;
    AUTO(free) struct config *config = client_exact_config(path, &error);
    if (!config || !config_check_source(config, &error))
        checklist_note(checklist, "config", GRADE_FAILED,
                       "Mend the file; man breathd.yaml has every key.", "%s.", error.text);
    else
        checklist_note(checklist, "config", GRADE_OK, NULL, "%s, with the %s profile.",
                       config->path, profile_names[config->profile]);
    if (!config && !(config = client_fallback_config(path)))
        return;
    checklist->config = config;
    check_daemon(checklist, wait);
    check_sensor(checklist);
    check_level(checklist);
    check_signal(checklist);
    check_flow(checklist);
    check_setup(checklist);
    check_patient(checklist);
    check_clock(checklist);
    check_disk(checklist);
    check_journal(checklist);
    check_database(checklist);
    check_modbus(checklist);
    check_oximeter(checklist);
    check_lamp(checklist);
    check_uplink(checklist);
    check_secrets(checklist);
    checklist_faults(checklist, "fault", NULL);
    json_decref(TAKE(checklist->status));
    checklist->config = NULL;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    int as_json = false;
    bool hurry = false;
    const struct cli_option options[] = {
        CONFIG_OPTION(&path),
        TEXT_OR_JSON_OPTION(&as_json),
        {"no-wait", .help = "do not wait for a daemon's first phase", .flag = &hurry},
        {0},
    };
    if (!options_parse(&doctor_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    struct checklist checklist = {.results = as_json ? json_array() : NULL};
    examine(&checklist, path, !hurry);
    if (as_json)
        print_json(checklist.results);
    return status_of(checklist.failures == 0 || FAIL(error, "%d check%s failed", checklist.failures,
                                                     checklist.failures == 1 ? "" : "s"));
}

const struct command doctor_command = {"doctor", NULL, "Check everything, and say how to mend it",
                                       run};
