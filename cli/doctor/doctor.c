/* breathctl doctor: checks everything that monitoring depends on, and says how to mend it. */
#include <string.h>

#include "cli/client.h"
#include "cli/doctor/exam.h"
#include "cli/options.h"
#include "cli/table.h"

/* Long enough for the longest phase after a start. */
static const int WAIT_S = OXYGEN_MAX_PHASE_S + 10;

static bool is_about_to_measure(const json_t *status)
{
    return json_is_true(json_object_get(json_object_get(status, "source"), "sampling")) &&
           !json_is_object(json_object_get(status, "phase"));
}

static void check_daemon(struct exam *exam, bool wait)
{
    struct error error;
    exam->status = client_command(exam->config, "status", &error);
    for (int waited_s = 0; wait && waited_s < WAIT_S && is_about_to_measure(exam->status);
         waited_s++) {
        if (waited_s == 0)
            fputs("Waiting for the first phase to end...\n", stderr);
        sleep(1);
        json_decref(exam->status);
        exam->status = client_command(exam->config, "status", &error);
    }
    if (!exam->status)
        exam_note(
            exam, "daemon", GRADE_FAILED,
            "Start it with systemctl start breathd; journalctl -xu breathd says why it stopped.",
            "%s.", error.text);
    else if (strcmp(json_get_text(exam->status, "version"), BREATHD_VERSION) != 0)
        exam_note(exam, "daemon", GRADE_WARNING, "Run systemctl restart breathd.",
                  "Version %s is still running.", json_get_text(exam->status, "version"));
    else if (!exam_faults(exam, "daemon", FAULTS("patient_changed")))
        exam_note(exam, "daemon", GRADE_OK, NULL, "breathd " BREATHD_VERSION " is running.");
}

static void examine(struct exam *exam, const char *path, bool wait)
{
    struct error error;
    AUTO(free) struct config *config = client_config(path, &error);
    if (!config || !config_check_source(config, &error))
        exam_note(exam, "config", GRADE_FAILED, "Mend the file; man breathd.yaml has every key.",
                  "%s.", error.text);
    else
        exam_note(exam, "config", GRADE_OK, NULL, "%s, with the %s profile.", config->path,
                  profile_names[config->profile]);
    if (!config)
        return;
    exam->config = config;
    check_daemon(exam, wait);
    check_sensor(exam);
    check_signal(exam);
    check_clock(exam);
    check_disk(exam);
    check_database(exam);
    check_modbus(exam);
    check_lamp(exam);
    check_uplink(exam);
    json_decref(TAKE(exam->status));
    exam->config = NULL;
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
    struct exam exam = {.results = as_json ? json_array() : NULL};
    examine(&exam, path, !hurry);
    if (as_json)
        print_json(exam.results);
    return status_of(exam.failures == 0 || FAIL(error, "%d check%s failed", exam.failures,
                                                exam.failures == 1 ? "" : "s"));
}

const struct command doctor_command = {"doctor", NULL, "Check everything, and say how to mend it",
                                       run};
