#include "ward/urgency.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "ward/store/pauses.h"

const struct group_words list_groups[LIST_GROUPS] = {
    [GROUP_BREATHING] = {"breathing", "Breathing alerts", TONE_ALERT, "breathing"},
    [GROUP_NO_BREATHING] = {"no-breathing", "No breathing seen", TONE_ALERT, "no_breathing"},
    [GROUP_OTHER] = {"other", "Other messages", TONE_WARNING},
    [GROUP_OVERDUE] = {"overdue", "Overdue", TONE_WARNING, "overdue"},
    [GROUP_EQUIPMENT] = {"equipment", "Equipment", TONE_WARNING, "equipment"},
    [GROUP_USE] = {"use", "Use of therapy", TONE_WARNING, "use"},
    [GROUP_WATCH] = {"watch", "To watch", TONE_WARNING, "watch"},
    [GROUP_UNKNOWN] = {"unknown", "Not yet known", TONE_UNKNOWN},
    [GROUP_PAUSED] = {"paused", "Paused", TONE_UNKNOWN},
    [GROUP_STABLE] = {"stable", "Stable", TONE_GOOD},
    [GROUP_REMOVED] = {"removed", "Off the list", TONE_UNKNOWN},
};

enum list_group list_group_of(const char *notice_group)
{
    for (enum list_group group = 0; group < LIST_GROUPS; group++) {
        const char *name = list_groups[group].notice_group;
        if (name && strcmp(name, notice_group) == 0)
            return group;
    }
    return GROUP_OTHER;
}

/* Keeps them in order of group. Within a group, what is added first stays first. */
static void add_finding(struct urgency *urgency, struct finding finding)
{
    size_t at = urgency->count++;
    for (; at > 0 && urgency->findings[at - 1].group > finding.group; at--)
        urgency->findings[at] = urgency->findings[at - 1];
    urgency->findings[at] = finding;
}

static void add_warning(struct urgency *urgency, enum list_group group, const char *headline,
                        const char *sentence)
{
    add_finding(urgency, (struct finding){group, TONE_WARNING, headline, sentence});
}

static void add_overdue(struct urgency *urgency, const char *headline, const char *sentence,
                        bool is_seen)
{
    add_finding(urgency, (struct finding){GROUP_OVERDUE, TONE_WARNING, headline, sentence,
                                          .is_seen = is_seen});
    urgency->is_unseen |= !is_seen;
}

/* Every finding that depends on the time asks this, so that the list knows when to look again. */
static bool is_past(struct urgency *urgency, int64_t time_s, int64_t now_s)
{
    if (now_s <= time_s && time_s < urgency->holds_until_s)
        urgency->holds_until_s = time_s;
    return now_s > time_s;
}

static const char *why_not_monitored(const struct ward_record *record)
{
    if (record->discharged_s)
        return "The patient was discharged, so the gateway may now be with someone else.";
    if (*record->awaited_gateway)
        return "A gateway is attached, and has sent nothing for this patient yet.";
    if (record->is_detached)
        return "The gateway was detached. Attach another, or discharge the patient.";
    if (record->is_replaced)
        return "The gateway has begun a new record, so nothing more will come for this one. If "
               "that is as planned, discharge the patient.";
    return "The gateway's access was revoked, so nothing more will come from it. If that is as "
           "planned, discharge the patient.";
}

/* For someone who has never had a gateway's record. */
static void add_waiting(struct urgency *urgency, const struct ward_record *record)
{
    if (!*record->awaited_gateway) {
        add_finding(urgency, (struct finding){GROUP_UNKNOWN, TONE_UNKNOWN, "No gateway yet",
                                              "Nothing is measured until one is attached."});
    } else {
        add_finding(urgency,
                    (struct finding){GROUP_UNKNOWN, TONE_UNKNOWN, "Waiting for the gateway",
                                     why_not_monitored(record)});
    }
}

/* Why nothing is coming, if that is so. */
static void add_silence(struct urgency *urgency, const struct ward_record *record, int64_t now_s)
{
    int64_t start_due_s = record->awaited_s + FIRST_MESSAGE_WITHIN_S;
    bool is_silent = !record_is_monitored(record) || record_is_overdue(record, now_s);
    if (record->pause.is_on) {
        add_finding(urgency,
                    (struct finding){GROUP_PAUSED, TONE_UNKNOWN, pause_title(&record->pause)});
    } else if (is_silent && *record->awaited_gateway && is_past(urgency, start_due_s, now_s)) {
        add_overdue(urgency, NOT_STARTED_TITLE, why_not_monitored(record),
                    record->nurse_seen_s > start_due_s && record->nurse_seen_s > record->due_s);
    } else if (!record->stretch) {
        add_waiting(urgency, record);
    } else if (!record_is_monitored(record)) {
        add_overdue(urgency, "No longer monitored", why_not_monitored(record), record->is_end_seen);
    } else if (is_past(urgency, record->due_s, now_s)) {
        add_overdue(urgency, "Gateway overdue", NULL, record->nurse_seen_s > record->due_s);
    } else if (record->is_unheard) {
        add_warning(urgency, GROUP_OVERDUE, "Gateway not heard",
                    "It was given a new secret and has not used it, so how the patient is now is "
                    "not known.");
    }
}

static void add_gateway(struct urgency *urgency, const struct ward_record *record, int64_t now_s)
{
    add_silence(urgency, record, now_s);
    if (record->names_another) {
        add_warning(urgency, GROUP_OTHER, "Gateway names another patient",
                    "The identifier that it sends is not this patient's, so what it measures may "
                    "be someone else's. Confirm or undo it under Gateways.");
        urgency->is_unseen = true;
    }
    if (*record->setup_failure)
        add_warning(urgency, GROUP_EQUIPMENT, "Installation failed its checks",
                    record->setup_failure);
    if (record->is_misdated)
        add_warning(urgency, GROUP_EQUIPMENT, "Gateway's clock is ahead",
                    "Its newest messages are dated in the future, so how the patient is now "
                    "cannot be told from them.");
    for (enum loss_cause cause = 0; cause < LOSS_CAUSES; cause++) {
        enum list_group group = cause == LOSS_RESTORED ? GROUP_UNKNOWN : GROUP_EQUIPMENT;
        if (record->losses & (1U << cause))
            add_finding(urgency,
                        (struct finding){group, list_groups[group].tone, loss_words[cause].headline,
                                         loss_words[cause].for_nurses});
    }
}

static enum list_group group_of_status(const struct sent_status *status)
{
    switch (text_choice(status->code, status_code_names)) {
    case PATIENT_NO_BREATHING:
        return GROUP_NO_BREATHING;
    case PATIENT_EQUIPMENT:
        return GROUP_EQUIPMENT;
    case PATIENT_USE_CHANGED:
        return GROUP_USE;
    case PATIENT_STABLE:
        return status->tone == TONE_GOOD ? GROUP_STABLE : GROUP_UNKNOWN;
    default:
        if (status->tone == TONE_ALERT)
            return GROUP_BREATHING;
        return status->tone == TONE_WARNING ? GROUP_WATCH : GROUP_UNKNOWN;
    }
}

/* Of a status. After a pause, only while it excuses a notice of that group. */
static bool is_silenced(const struct ward_record *record, enum list_group group)
{
    for (size_t i = 0; i < record->concern_count; i++)
        if (record->concerns[i].group == group && record->concerns[i].is_silenced)
            return true;
    return record->pause.is_on && (group == GROUP_NO_BREATHING || group == GROUP_USE);
}

/* Any warning may have come after a notice to watch. In other groups they are one thing. */
static const struct concern *concern_of_status(const struct ward_record *record,
                                               enum list_group group)
{
    for (size_t i = 0; i < record->concern_count; i++)
        if (record->concerns[i].group == group && group != GROUP_WATCH)
            return &record->concerns[i];
    return NULL;
}

/* A warning or an alert is always shown. Any other status only if it is valid and all there is. */
static void add_status(struct urgency *urgency, const struct ward_record *record,
                       enum list_group group, int64_t now_s)
{
    const struct sent_status *status = &record->status;
    const struct concern *concern = concern_of_status(record, group);
    bool is_bad = group < GROUP_UNKNOWN;
    if ((!is_bad && urgency->count > 0) || is_silenced(record, group))
        return;
    if (!*status->code)
        add_finding(urgency, (struct finding){GROUP_UNKNOWN, TONE_UNKNOWN, "No status sent",
                                              *status->sentence ? status->sentence
                                                                : "No summary has come yet."});
    else if (!is_bad && is_past(urgency, status->valid_until_s, now_s))
        add_warning(urgency, GROUP_WATCH, "Status is out of date",
                    "The gateway's last status no longer holds, and no newer one has come.");
    else
        add_finding(urgency,
                    (struct finding){group, list_groups[group].tone, status->headline,
                                     status->sentence, .is_seen = concern && concern->is_seen,
                                     .is_repeat = concern && group == GROUP_EQUIPMENT});
}

/* A status on breathing is about the one alert of its group, if there is just one. */
static bool is_told_by_status(const struct ward_record *record, const struct concern *concern)
{
    size_t in_group = 0;
    for (size_t i = 0; i < record->concern_count; i++)
        in_group += record->concerns[i].group == concern->group;
    return in_group == 1 && concern->group <= GROUP_NO_BREATHING &&
           concern->group == group_of_status(&record->status) && !concern->ends_when_acknowledged &&
           !concern->is_vanished;
}

/* A recovery does not end a case, so one that is due keeps its patient out of the quiet groups. */
static void add_case(struct urgency *urgency, const struct case_state *state, int64_t now_s)
{
    urgency->is_unseen |= state->has_unseen;
    if (case_is_open(state) && is_past(urgency, state->due_s - 1, now_s) &&
        urgency->findings[0].group > GROUP_WATCH)
        add_warning(urgency, GROUP_WATCH, "Case is due",
                    "The case needs an outcome, or a date to follow up.");
}

bool urgency_is_all_seen(const struct urgency *urgency)
{
    for (size_t i = 0; i < urgency->count; i++)
        if (urgency->findings[i].group < GROUP_UNKNOWN && !urgency->findings[i].is_seen)
            return false;
    return urgency->findings[0].is_seen;
}

struct urgency urgency_of(const struct ward_record *record, int64_t now_s)
{
    struct urgency urgency = {.holds_until_s = INT64_MAX};
    if (record->is_removed) {
        add_finding(&urgency,
                    (struct finding){GROUP_REMOVED, TONE_UNKNOWN, "Off the list",
                                     "This patient was discharged, and is no longer monitored."});
        return urgency;
    }
    add_gateway(&urgency, record, now_s);
    /* A status on breathing is newer than its alert. Any other says less than the notice does. */
    enum list_group status_group = group_of_status(&record->status);
    bool is_status_first = status_group <= GROUP_NO_BREATHING;
    if (is_status_first)
        add_status(&urgency, record, status_group, now_s);
    for (size_t i = 0; i < record->concern_count; i++) {
        const struct concern *concern = &record->concerns[i];
        urgency.is_unseen |= !concern->is_seen;
        if (concern->is_silenced && !record->pause.is_on)
            add_finding(&urgency,
                        (struct finding){GROUP_PAUSED, TONE_UNKNOWN, "Back from a pause",
                                         "The gateway's notice on use counts the days away. It is "
                                         "told if it is still open five days after the pause."});
        else if (!concern->is_silenced && !is_told_by_status(record, concern))
            add_finding(&urgency,
                        (struct finding){concern->group, list_groups[concern->group].tone,
                                         concern->title, concern->sentence, concern->told_s,
                                         concern->is_vanished, concern->is_seen});
    }
    if (record->missed_alerts > 0)
        add_warning(&urgency, GROUP_WATCH, "An alert ended unseen",
                    "It ended before a nurse had acknowledged it. The patient's history says what "
                    "it was, and how it ended.");
    urgency.is_unseen |= record->missed_alerts > 0;
    if (!is_status_first)
        add_status(&urgency, record, status_group, now_s);
    add_case(&urgency, &record->case_state, now_s);
    return urgency;
}

struct token urgency_fingerprint(const struct ward_record *record, int64_t now_s)
{
    char text[64 * (RECORD_MAX_CONCERNS + 2)];
    snprintf(text, sizeof text, "%lld %d %d %lld", (long long)record->stretch,
             record_is_monitored(record), record_is_overdue(record, now_s),
             (long long)record->missed_alerts);
    text_append(text, sizeof text, " %lld %lld", (long long)record->case_state.id,
                (long long)record->case_state.changes);
    for (size_t i = 0; i < record->concern_count; i++)
        text_append(text, sizeof text, " %s %lld %d", record->concerns[i].id,
                    (long long)record->concerns[i].level, record->concerns[i].is_vanished);
    return token_digest(text);
}
