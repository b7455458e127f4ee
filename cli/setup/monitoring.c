/* setup's last step: the config goes to the disk and to the daemon, and an alert goes out. */
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>

#include "cli/client.h"
#include "cli/command.h"
#include "cli/doctor/checklist.h"
#include "cli/setup/dialog.h"
#include "cli/setup/steps.h"
#include "storage/measures.h"
#include "storage/open.h"
#include "uplink/message/setup.h"

enum {
    LOOKS_PER_S = 10
};

static bool start_service(void)
{
    char *const words[] = {"systemctl", "start", "breathd.service", NULL};
    pid_t child;
    int status;
    fflush(stdout);
    return posix_spawnp(&child, words[0], NULL, NULL, words, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

/* The service reads only the default config, so with any other it is left to the technician. */
static bool start_daemon(const struct setup_session *session, struct error *error)
{
    const struct config *config = &session->config;
    if (client_can_connect(config)) {
        json_auto_t *reply = client_command(config, "reload", error);
        return reply != NULL;
    }
    if (strcmp(config->path, CONFIG_DEFAULT_PATH) != 0 || !start_service())
        dialog_say("Start breathd --config %s now. Waiting for %d s.", config->path,
                   session->flags.wait_s);
    for (int left = session->flags.wait_s * LOOKS_PER_S; left > 0 && !client_can_connect(config);
         left--)
        usleep(1000000 / LOOKS_PER_S);
    json_auto_t *status = client_command(config, "status", error);
    return status != NULL;
}

/* Runs another of breathctl's commands on the same config. */
static bool run_command(const struct command *command, const struct setup_session *session,
                        const char *option, struct error *error)
{
    char config[CONFIG_PATH_SIZE + 16], wait[32];
    snprintf(config, sizeof config, "--config=%s", session->config.path);
    snprintf(wait, sizeof wait, "--wait=%d", session->flags.wait_s);
    char *words[] = {config, wait, (char *)option};
    bool done = command->run(option ? 3 : 2, words, error) == STATUS_OK;
    fflush(stdout);
    return done;
}

static bool has_another_patients_data(const struct config *config)
{
    struct error ignored;
    json_auto_t *status = client_command(config, "status", &ignored);
    return client_find(status, "faults", "code", "patient_changed") != NULL;
}

static bool has_measures(const struct config *config)
{
    struct error ignored;
    AUTO(store_close)
    struct store *store = store_open_read_only(config->storage.database, &ignored);
    return store && store_has_measures(store);
}

/* Nothing is assumed: a wrong answer either erases a record, or judges one person by another's. */
static bool settle_whose_data(struct setup_session *session, struct error *error)
{
    bool same = session->flags.same_person, erase = session->flags.erase_last_patient;
    if (!has_another_patients_data(&session->config)) {
        if (erase && has_measures(&session->config))
            session_warn(session,
                         "If this is another patient, give their identifier, or run breathctl "
                         "new-patient --keep-identity.",
                         "Nothing was erased, since the identifier is that of the stored data.");
        return true;
    }
    dialog_say("The gateway holds measurements from before this identifier was set.");
    bool asked = !same && !erase && !session->flags.batch;
    for (struct typed_answer answer; asked && !same && !erase;) {
        if (!dialog_ask(&answer, "Are they of the same person, or another? (same/another)", "",
                        error))
            return false;
        same = strcasecmp(answer.text, "same") == 0;
        erase = strcasecmp(answer.text, "another") == 0;
    }
    struct error cause = {"it is not known whose they are"};
    const char *option = same ? "--same-person" : asked ? NULL : "--yes";
    if (!(same || erase) || !run_command(&new_patient_command, session, option, &cause))
        session_fail(session, "patient_changed",
                     "Run breathctl new-patient, with --same-person if they are this patient's.",
                     "The stored measurements hold up the monitoring: %s.", cause.text);
    return true;
}

/* After any erasing of the last patient's data, which would take this too. */
static void hand_over_tubing(struct setup_session *session)
{
    if (!session->knows_tubing)
        return;
    struct error cause;
    json_t *request =
        json_pack("{ss so}", "command", "take_tubing", "tubing", tubing_to_json(&session->tubing));
    json_auto_t *reply = client_ask(&session->config, request, &cause);
    if (!reply)
        session_warn(session, "breathd learns it again by itself, so its first rates may be late.",
                     "What was learnt of the machine was not handed over: %s.", cause.text);
}

/* Those of doctor's checks that need no phase of the daemon's own. */
static void check_gateway(struct setup_session *session)
{
    struct error ignored;
    json_auto_t *status = client_command(&session->config, "status", &ignored);
    json_auto_t *results = json_array();
    struct checklist checklist = {&session->config, status, results};
    check_patient(&checklist);
    check_clock(&checklist);
    check_disk(&checklist);
    check_database(&checklist);
    check_secrets(&checklist);
    check_topics(&checklist);
    size_t i;
    json_t *check;
    json_array_foreach(results, i, check) {
        const char *result = json_get_text(check, "result"), *name = json_get_text(check, "check");
        const char *finding = json_get_text(check, "finding");
        if (strcmp(result, "failed") == 0)
            session_fail(session, "gateway", json_get_text(check, "remedy"), "%s: %s", name,
                         finding);
        /* A daemon that has just started is still sending. The test alert shows if it can. */
        else if (strcmp(result, "warning") == 0 && strcmp(name, "outbox") != 0)
            session_warn(session, json_get_text(check, "remedy"), "%s: %s", name, finding);
        else if (strcmp(name, "clock") == 0)
            dialog_mark("ok", "%s: %s", name, finding);
    }
}

static void send_test_alert(struct setup_session *session)
{
    struct error error;
    if (session->config.receiver_count == 0) {
        session_fail(session, "not_delivered", "Give the care provider's URL, or --receiver.",
                     "No receiver is set, so nobody is told of an alert.");
    } else if (run_command(&test_alert_command, session, NULL, &error)) {
        dialog_mark("ok", "The test alert was delivered. Ask the care provider if they see it.");
    } else {
        dialog_say("test-alert: %s.", error.text);
        session_fail(session, "not_delivered",
                     "The cause is above, and in breathctl outbox. Check the network, and the URL, "
                     "gateway_id and the secret with the care provider.",
                     "The test alert was not delivered to every receiver.");
    }
}

bool step_start_monitoring(struct setup_session *session, struct error *error)
{
    dialog_heading("7 of 7: the gateway");
    if (!session_load(session, error) || !step_join(session, error) ||
        !config_file_write(&session->file, session->config.path, error))
        return false;
    session->written = true;
    dialog_mark("ok", "%s is written.", session->config.path);
    struct error cause;
    if (!start_daemon(session, &cause)) {
        session_fail(session, "not_running", "Mend that; journalctl -xu breathd says more.",
                     "The new config is not in force: %s.", cause.text);
        return true;
    }
    dialog_mark("ok", "breathd is running it.");
    if (!settle_whose_data(session, error))
        return false;
    hand_over_tubing(session);
    check_gateway(session);
    send_test_alert(session);
    return true;
}
