/* setup's sixth step: whose alerts these are, and where they go. */
#include <stddef.h>
#include <string.h>

#include "base/text.h"
#include "cli/join.h"
#include "cli/setup/dialog.h"
#include "cli/setup/steps.h"
#include "uplink/http/check.h"
#include "uplink/http/join.h"

struct who_question {
    const char *key, *flag, *question;
    size_t given, now; /* offsets in struct setup_flags and in struct config */
};

/* clang-format off */
#define AT(given, now) offsetof(struct setup_flags, given), offsetof(struct config, now)
static const struct who_question questions[] = {
    {"patient.id", "--patient-id", "The patient's identifier at the care provider:",
     AT(patient_id, identity.patient_id)},
    {"patient.label", "--patient-label", "A label for the nurse, such as a name:",
     AT(patient_label, identity.patient_label)},
    {"receivers.url", "--receiver", "The URL that alerts go to:",
     AT(receiver, receivers[0].url)},
    {"receivers.signing_secret_file", "--signing-secret-file", "A join code, or the file with its signing secret:",
     AT(signing_secret_file, receivers[0].signing_secret_file)},
    {"patient.system", "--patient-system", "Who issued the identifier, as a URI:",
     AT(patient_system, identity.patient_system)},
};
/* clang-format on */

static const char *given_for(const struct setup_session *session, const struct who_question *ask)
{
    return *(const char *const *)(const void *)((const char *)&session->flags + ask->given);
}

static bool check_receiver(const struct setup_session *session, struct error *error)
{
    const struct config *config = &session->config;
    return config->receiver_count == 0 ||
           (receiver_check(&config->receivers[0], &config->identity, error) &&
            receiver_check_files(&config->receivers[0], error));
}

/* The last patient's label must not go out with the next one's identifier. */
static bool set_answer(struct setup_session *session, const char *key, const char *text,
                       struct error *error)
{
    const struct identity_settings *identity = &session->config.identity;
    bool label_is_stale = strcmp(key, "patient.id") == 0 &&
                          strcmp(text, identity->patient_id) != 0 && identity->patient_label[0] &&
                          !session->flags.patient_label && !session->flags.same_person;
    return session_set_text(session, key, text, error) &&
           (!label_is_stale || session_set_text(session, "patient.label", "", error));
}

/* A card that has not joined yet has the code and the address in its config. */
static bool take_join_code(struct setup_session *session, struct error *error)
{
    const struct setup_flags *flags = &session->flags;
    const struct join_settings join = session->config.join;
    if (!flags->join_code && (!*join.code || flags->signing_secret_file))
        return true;
    if (!join_code_parse(flags->join_code ? flags->join_code : join.code, &session->join_code,
                         error))
        return FAIL_AT(error, "%s", flags->join_code ? "--join-code" : "join.code");
    if (session->config.receiver_count == 0 && *join.ward)
        return session_set_text(session, "receivers.url", join.ward, error);
    return session->config.receiver_count > 0 || !flags->batch ||
           FAIL(error, "--join-code needs the ward's address in --receiver");
}

bool step_take_flags(struct setup_session *session, struct error *error)
{
    const struct setup_flags *flags = &session->flags;
    for (const struct who_question *ask = questions; ask < questions + COUNT_OF(questions); ask++)
        if (given_for(session, ask) &&
            !set_answer(session, ask->key, given_for(session, ask), error))
            return FAIL_AT(error, "%s", ask->flag);
    if (!take_join_code(session, error))
        return false;
    if (flags->receiver_format >= 0 &&
        !session_set_word(session, "receivers.format",
                          receiver_format_names[flags->receiver_format], error))
        return FAIL_AT(error, "--receiver-format");
    if (flags->supply >= 0 &&
        !session_set_word(session, "supply", oxygen_supply_names[flags->supply], error))
        return false;
    return !flags->batch || check_receiver(session, error) || FAIL_AT(error, "the receiver");
}

/* A webhook may have a signing secret, and a FHIR server needs to know who issued the identifier.
 */
static bool applies(const struct setup_session *session, const struct who_question *ask)
{
    const struct config *config = &session->config;
    bool fhir = config->receivers[0].format == RECEIVER_FHIR;
    if (strcmp(ask->key, "receivers.signing_secret_file") == 0)
        return config->receiver_count > 0 && !fhir && !*session->join_code.text;
    return strcmp(ask->key, "patient.system") != 0 || (config->receiver_count > 0 && fhir);
}

static bool ask_one(struct setup_session *session, const struct who_question *ask,
                    struct error *error)
{
    struct typed_answer now, answer;
    text_copy(now.text, sizeof now.text, (const char *)&session->config + ask->now);
    while (dialog_ask(&answer, ask->question, now.text, error)) {
        const char *text = strcmp(answer.text, "-") == 0 ? "" : answer.text;
        if (strcmp(ask->key, "receivers.signing_secret_file") == 0 && *text &&
            !strpbrk(text, "/:.")) {
            if (join_code_parse(text, &session->join_code, error))
                return true;
            text_append(error->text, sizeof error->text, ", and a file needs its whole path");
        } else if (strcmp(text, now.text) == 0 || set_answer(session, ask->key, text, error))
            return true;
        dialog_say("That will not do: %s.", error->text);
    }
    return false;
}

bool step_ask_who(struct setup_session *session, struct error *error)
{
    dialog_heading("6 of 7: the patient's identifier, and the receiver");
    if (session->flags.batch) {
        dialog_mark("ok", "They are taken from the flags and the config.");
        return true;
    }
    dialog_say("Enter keeps what is in brackets, or leaves it empty. A lone - empties it.");
    for (bool again = false;; again = true) {
        for (const struct who_question *ask = questions; ask < questions + COUNT_OF(questions);
             ask++)
            if ((again || !given_for(session, ask)) && applies(session, ask) &&
                !ask_one(session, ask, error))
                return false;
        if (check_receiver(session, error))
            return true;
        dialog_say("That will not do: %s.", error->text);
        if (!session_load(session, error))
            return false;
    }
}

static void warn_if_commands_are_ignored(struct setup_session *session)
{
    const struct config *config = &session->config;
    for (size_t i = 0; i < config->receiver_count; i++)
        if (gateway_id_in_url(config->receivers[i].url) && !config->receivers[i].accept_commands)
            session_warn(session, "Join with a code, or set accept_commands: true in the config.",
                         "The gateway will ignore the ward's prescriptions and acknowledgements.");
}

/* A failure is noted and setup goes on, so that the gateway monitors meanwhile. */
bool step_join(struct setup_session *session, struct error *error)
{
    struct join_code code = session->join_code;
    session->join_code = (struct join_code){""};
    struct joined joined = {.count = 0};
    struct error cause;
    if (*code.text &&
        !join_ward(&session->config, session->config.receivers[0].url, code.text, &joined, &cause))
        session_fail(session, "not_delivered", "Mend that, and give the code again.",
                     "The gateway has not joined the ward: %s.", cause.text);
    for (const struct join_setting *one = joined.settings; one < joined.settings + joined.count;
         one++)
        if (!(one->is_word ? session_set_word : session_set_text)(session, one->key, one->text,
                                                                  error))
            return false;
    if (joined.count > 0)
        dialog_mark("ok", "It has joined the ward as %s.", session->config.identity.gateway_id);
    warn_if_commands_are_ignored(session);
    return true;
}
