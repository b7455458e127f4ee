/* breathctl new-patient: erases the last patient, once the receivers have all their alerts. */
#include <string.h>

#include "cli/client.h"
#include "cli/options.h"

enum {
    LOOKS_PER_S = 4
};

struct wishes {
    bool sure, discard, keep_identity, same_person;
    int wait_s;
    const char *by;
};

static bool confirm(struct error *error)
{
    if (!isatty(STDIN_FILENO))
        return FAIL(error, "this erases all of the patient's data; add --yes to do so");
    fputs("This erases all of the patient's data for good; breathctl backup saves a copy first.\n"
          "Type erase to go on: ",
          stderr);
    char answer[16];
    return (fgets(answer, sizeof answer, stdin) && strcmp(answer, "erase\n") == 0) ||
           FAIL(error, "nothing was erased");
}

static json_t *ask(const struct config *config, const struct wishes *wishes, bool discard,
                   struct error *error)
{
    return client_ask(config,
                      json_pack("{ss so sb sb sb}", "command", "new_patient", "by",
                                json_text(wishes->by), "discard_undelivered", discard,
                                "keep_identity", wishes->keep_identity, "same_person",
                                wishes->same_person),
                      error);
}

static bool is_erased(const json_t *reply)
{
    return json_is_true(json_object_get(reply, "erased"));
}

/* Even alerts that may be discarded get their chance first. */
static json_t *erase(const struct config *config, const struct wishes *wishes, struct error *error)
{
    json_t *reply = ask(config, wishes, false, error);
    if (!reply || is_erased(reply))
        return reply;
    fputs("Waiting for alerts to be delivered...\n", stderr);
    json_decref(client_command(config, "retry", error));
    for (int left = wishes->wait_s * LOOKS_PER_S; reply && !is_erased(reply) && left >= 0; left--) {
        usleep(1000000 / LOOKS_PER_S);
        json_decref(reply);
        reply = ask(config, wishes, wishes->discard && left == 0, error);
    }
    return reply;
}

static bool change_patient(const struct config *config, const struct wishes *wishes,
                           struct error *error)
{
    json_auto_t *reply = erase(config, wishes, error);
    if (!reply)
        return false;
    double alerts = json_get_number(reply, "alerts");
    double routine = json_get_number(reply, "routine");
    if (!is_erased(reply))
        return FAIL(
            error,
            "nothing was erased, since alerts are undelivered (%.0f); see breathctl outbox, "
            "and add --discard-undelivered to give them up",
            alerts);
    if (alerts + routine > 0)
        printf("Discarded undelivered: %.0f alerts and %.0f routine messages.\n", alerts, routine);
    puts(
        "The last patient's data are erased, and the baseline will be learnt again.\n"
        "Check the config's patient and prescription. Remove any backups, reports and recordings.\n"
        "The journal has rates but no identity. To clear it: journalctl --rotate --vacuum-time=1s");
    return true;
}

static bool keep_patient(const struct config *config, const struct wishes *wishes,
                         struct error *error)
{
    json_auto_t *reply = ask(config, wishes, false, error);
    if (reply)
        puts("The data now belong to the patient in the daemon's config. Nothing was erased.");
    return reply;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    struct wishes wishes = {.wait_s = 30, .by = ""};
    const struct cli_option options[] = {
        CONFIG_OPTION(&path),
        {"yes", .help = "do not ask", .flag = &wishes.sure},
        {"by", "NAME", "who did it, for the record", .text = &wishes.by},
        {"wait", "SECONDS", "for undelivered alerts (default: 30)", .integer = &wishes.wait_s,
         .max = 3600},
        {"discard-undelivered", .help = "then erase them too", .flag = &wishes.discard},
        {"keep-identity", .help = "erase although patient.id is unchanged",
         .flag = &wishes.keep_identity},
        {"same-person", .help = "erase nothing: the id, system or label was only corrected",
         .flag = &wishes.same_person},
        {0},
    };
    if (!options_parse(&new_patient_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(path, error);
    if (!config)
        return STATUS_FAILED;
    if (wishes.same_person)
        return status_of(keep_patient(config, &wishes, error));
    return status_of((wishes.sure || confirm(error)) && change_patient(config, &wishes, error));
}

const struct command new_patient_command = {
    "new-patient", NULL, "Erase the last patient before the gateway is reused", run};
