/* breathctl setup: guides a technician from a wired gateway to a checked one that monitors. */
#include <libgen.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/action.h"
#include "cli/client.h"
#include "cli/setup/dialog.h"
#include "cli/setup/record.h"
#include "cli/setup/rehearsal.h"
#include "cli/setup/steps.h"
#include "hal/bluetooth/identify.h"

static bool check_can_begin(struct setup_session *session, struct error *error)
{
    const struct config *config = &session->config;
    char folder[CONFIG_PATH_SIZE];
    text_copy(folder, sizeof folder, session->flags.config);
    if (access(dirname(folder), W_OK) != 0)
        return FAIL(error, "%s: cannot be written: %m; try with sudo", session->flags.config);
    if (!session_load(session, error) || !civil_use_zone(config->timezone, error))
        return false;
    if (config->profile != PROFILE_OXYGEN)
        return FAIL(error, "%s: setup is for oxygen tubing, and the profile is %s", config->path,
                    profile_names[config->profile]);
    return config->source <= SOURCE_SENSOR ||
           FAIL(error, "%s: remove its simulator or recording first, or practise with --rehearse",
                config->path);
}

static bool run_measuring_steps(struct setup_session *session, struct error *error)
{
    bool (*const steps[])(struct setup_session *, struct error *) = {
        step_choose_sensor, step_measure_rest, step_find_response, step_check_breathing};
    for (size_t i = 0; i < COUNT_OF(steps) && !session_has_failed(session); i++)
        if (!steps[i](session, error))
            return false;
    return true;
}

/* A running daemon lends its sensor for as long as the connection lasts, however setup ends. */
static bool measure(struct setup_session *session, struct error *error)
{
    CLEANUP(close_auto) int daemon = client_connect(&session->config, error);
    if (daemon >= 0) {
        json_auto_t *lent =
            client_exchange(daemon, json_pack("{ss}", "command", "lend_sensor"), error);
        if (!lent)
            return false;
        dialog_say("Monitoring pauses until the measuring is over.");
    }
    return run_measuring_steps(session, error);
}

/* What fails here is mended in moments, so it must not cost the minutes of measuring again. */
static bool connect_gateway(struct setup_session *session, struct error *error)
{
    if (session_has_failed(session))
        dialog_say("Go on to the end, so that the gateway monitors what it can.");
    for (size_t measured = session->note_count;; session->note_count = measured) {
        if (!step_ask_who(session, error) || !step_start_monitoring(session, error))
            return false;
        if (session->flags.batch || !session_has_failure_from(session, measured))
            return true;
        for (size_t i = measured; i < session->note_count; i++)
            if (session->notes[i].problem)
                dialog_mark("change", "%s", session->notes[i].advice);
        if (!dialog_confirm("Mend that in another terminal. Try the last two steps again?"))
            return true;
        session->flags.patient_id = session->flags.receiver = session->flags.signing_secret_file =
            NULL;
    }
}

/* Returns a sentence on what became of it. A pass that nobody can learn of is no pass. */
static const char *store_record(struct setup_session *session)
{
    struct error cause;
    if (record_store(session, &cause))
        return session->config.receiver_count ? "The record is stored, and goes to the receivers."
                                              : "The record is stored.";
    if (!session_has_failed(session))
        session_fail(session, "not_running", "Mend that, and run setup again.",
                     "The record was not stored: %s.", cause.text);
    return session->left_fd >= 0 ? "Nobody is being monitored. The record waits for breathd."
                                 : "No record is stored, and nobody is being monitored.";
}

static void print_notes(const struct setup_session *session, bool failures)
{
    for (size_t i = 0; i < session->note_count; i++) {
        const struct setup_note *note = &session->notes[i];
        if ((note->problem != NULL) != failures)
            continue;
        dialog_mark(failures ? "FAILED" : "warning", "%s", note->finding);
        dialog_mark("change", "%s", note->advice);
    }
}

static void print_result(const struct setup_session *session, const char *record_fate)
{
    bool failed = session_has_failed(session);
    dialog_heading(failed ? "FAIL" : "PASS");
    print_notes(session, false);
    print_notes(session, true);
    dialog_say("%s%s", session->written ? "" : "The config is unchanged. ", record_fate);
    dialog_say("Before you leave, see that the machine is ON and the patient has their oxygen.");
}

/* Its headings are not those of a real setup, which a script or a technician might look for. */
static bool rehearse(struct setup_session *session, struct error *error)
{
    if (!rehearsal_begin(session, error) || !step_take_flags(session, error) ||
        !run_measuring_steps(session, error))
        return false;
    bool failed = session_has_failed(session);
    if (session->on_tubing)
        rehearsal_end(session);
    dialog_heading(failed ? "REHEARSAL FAILED" : "REHEARSAL PASSED");
    print_notes(session, false);
    print_notes(session, true);
    dialog_say("That was a simulation. No gateway has been set up.");
    return !failed || FAIL(error, "the rehearsal failed");
}

static bool set_up(struct setup_session *session, struct error *error)
{
    if (!check_can_begin(session, error) || !step_take_flags(session, error))
        return false;
    dialog_say("This takes about ten minutes. You need the sensor's data sheet, the machine, the "
               "patient, and the care provider's URL unless the gateway has joined a ward. Until "
               "the last step, Ctrl-C stops it with the config unchanged.");
    session->on_failure = record_leave;
    if (!measure(session, error) || (session->on_tubing && !connect_gateway(session, error)))
        return false;
    if (session->written)
        step_pair_oximeter(session);
    print_result(session, store_record(session));
    return !session_has_failed(session) ||
           FAIL(error, "it failed; make the change, and run it again");
}

static enum status run(int argc, char **argv, struct error *error)
{
    AUTO(free) struct setup_session *session = memory_new(1, sizeof *session);
    struct setup_flags *flags = &session->flags;
    *flags = (struct setup_flags){.config = CONFIG_DEFAULT_PATH,
                                  .by = action_default_author().by,
                                  .response = -1,
                                  .supply = -1,
                                  .receiver_format = -1,
                                  .wait_s = 45};
    const struct cli_option options[] = {
        {"batch", .help = "ask nothing: go by the flags and the config", .flag = &flags->batch},
        {"rehearse", .help = "practise in a simulated home", .flag = &flags->rehearse},
        {"device", "NAME", "the sensor's IIO device", .text = &flags->device},
        {"channel", "NAME", "its channel, such as voltage0", .text = &flags->channel},
        {"range", "TEXT", "its range, such as '-500 to 500 Pa'", .text = &flags->range},
        {"output", "TEXT", "its output, such as '10 to 90% of 3.3 V'", .text = &flags->output},
        {"unit", "UNIT", "what a pressure driver reports in", .text = &flags->unit},
        {"flow-device", "NAME", "a flow sensor's IIO device, or none", .text = &flags->flow_device},
        {"flow-channel", "NAME", "its channel", .text = &flags->flow_channel},
        {"flow-curve", "TEXT", "its L/min and mV, such as '0=600 10=3000'",
         .text = &flags->flow_curve},
        {"flow-meter", "L_PER_MIN", "what the machine's flow meter shows",
         .number = &flags->flow_meter_l_min, .min = 0.1, .max = MAX_FLOW_L_MIN},
        {"response", .help = "skip the pinch, and take this", .choice = &flags->response,
         .choices = sensor_response_names},
        {"invert", .help = "with --response: the ports are swapped", .flag = &flags->invert},
        {"supply", .help = "where the oxygen comes from", .choice = &flags->supply,
         .choices = oxygen_supply_names},
        {"count", "PER_MINUTE", "the breaths that you have counted", .number = &flags->count_bpm,
         .min = 1, .max = 200},
        {"patient-id", "TEXT", "the care provider's identifier", .text = &flags->patient_id},
        {"patient-system", "URI", "who issued it", .text = &flags->patient_system},
        {"patient-label", "TEXT", "shown in alerts and reports", .text = &flags->patient_label},
        {"same-person", .help = "stored measurements are this patient's",
         .flag = &flags->same_person},
        {"erase-last-patient", .help = "they are another's: erase them",
         .flag = &flags->erase_last_patient},
        {"receiver", "URL", "where alerts go", .text = &flags->receiver},
        {"receiver-format", .help = "what it takes", .choice = &flags->receiver_format,
         .choices = receiver_format_names},
        {"signing-secret-file", "FILE", "its secret", .text = &flags->signing_secret_file},
        {"join-code", "CODE", "join the ward at --receiver with this", .text = &flags->join_code},
        {"oximeter", "ADDRESS", "the Bluetooth oximeter to pair", .text = &flags->oximeter},
        {"by", "NAME", "for the record (default: your login name)", .text = &flags->by},
        {"wait", "SECONDS", "for breathd and the receivers (default: 45)",
         .integer = &flags->wait_s, .max = 3600},
        CONFIG_OPTION(&flags->config),
        {0},
    };
    if (!options_parse(&setup_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    if (flags->invert && flags->response < 0)
        return USAGE(error, "--invert needs --response");
    if (flags->same_person && flags->erase_last_patient)
        return USAGE(error, "give --same-person or --erase-last-patient, not both");
    char address[BLUETOOTH_ADDRESS_SIZE];
    if (flags->oximeter && !bluetooth_parse_address(flags->oximeter, address, error))
        return STATUS_USAGE;
    session->record = setup_record_blank();
    session->left_fd = -1;
    bool passed = (flags->rehearse ? rehearse : set_up)(session, error);
    close_auto(&session->left_fd);
    config_file_finish(&session->file);
    return status_of(passed);
}

const struct command setup_command = {"setup", NULL,
                                      "Set up and check an oxygen gateway, step by step", run};
