#include "patient/commands.h"

#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "patient/actions.h"
#include "patient/handover.h"
#include "patient/prescribing.h"
#include "patient/queue.h"
#include "patient/recorder.h"
#include "storage/commands.h"
#include "storage/outbox.h"
#include "uplink/command.h"

enum {
    /* Each result is a request whose answer may hold more, so a faulty receiver could go on. */
    MAX_COMMANDS_A_DAY = 200
};

struct taking {
    const struct patient *patient;
    const char *receiver;
    struct remote_command *command; /* judging it may find a flaw */
    enum command_result *result;
};

/* One that was not seen is sent again: the receiver may have lost it, as by restoring a backup. */
static bool has_seen_every_alarm(struct transaction *work, const struct taking *taking)
{
    size_t count;
    AUTO(free)
    struct open_alarm *alarms = outbox_open_alarms(work->store, ALARMS_UNACKNOWLEDGED, &count);
    bool all_seen = true;
    for (const struct open_alarm *alarm = alarms; alarm < alarms + count; alarm++) {
        if (command_has_seen(taking->command, alarm->id))
            continue;
        all_seen = false;
        outbox_queue_unless_waiting(work->store, alarm->serial, taking->receiver);
    }
    return all_seen;
}

static bool changes_prescription(const struct remote_command *command)
{
    return command->type == COMMAND_SET_LIMITS || command->type == COMMAND_SET_PRESCRIPTION;
}

static enum command_result judge(struct transaction *work, const struct taking *taking)
{
    struct remote_command *command = taking->command;
    struct error unused;
    if (command->type == COMMAND_UNKNOWN)
        return REFUSED_UNKNOWN_TYPE;
    if (command->flaw.text[0])
        return REFUSED_INVALID;
    if (strcasecmp(command->monitoring_id.text, message_monitoring_id(&work->sender).text) != 0)
        return REFUSED_OTHER_PATIENT;
    if (command->type != COMMAND_ACKNOWLEDGE &&
        !actions_check_date_and_patient(taking->patient, &unused))
        return REFUSED_NOT_READY;
    if (command->type == COMMAND_ACKNOWLEDGE && !notices_any(&work->patient->notices, NULL))
        return REFUSED_NOTHING_OPEN;
    if (changes_prescription(command))
        return prescribing_check(taking->patient, &command->change, &command->flaw)
                   ? COMMAND_APPLIED
                   : REFUSED_INVALID;
    if (command->type != COMMAND_HAND_OVER && !has_seen_every_alarm(work, taking))
        return REFUSED_UNSEEN_ALERT;
    return COMMAND_APPLIED;
}

static void apply(struct transaction *work, const struct remote_command *command)
{
    struct action action = command->action;
    action.time_s = work->sender.now_s;
    if (command->type == COMMAND_ACKNOWLEDGE) {
        action.kind = ACTION_ACK;
        actions_write_acknowledge(work, &action);
    } else if (command->type == COMMAND_REBASELINE) {
        action.kind = ACTION_REBASELINE;
        actions_write_rebaseline(work, &action);
    } else if (changes_prescription(command)) {
        prescribing_write(work, &command->change, &action);
    } else {
        action.kind = ACTION_HANDOVER;
        handover_write(work, &command->handover, &action);
    }
}

/* Neither the name nor the note is logged: either may name the patient. */
static void write_command(struct transaction *work, const void *context)
{
    const struct taking *taking = context;
    const struct remote_command *command = taking->command;
    enum command_result result = *taking->result = judge(work, taking);
    if (result == COMMAND_APPLIED)
        apply(work, command);
    store_put_command(work->store, command->id, work->sender.now_s, command_result_names[result]);

    json_t *message = message_command_result(&work->sender, command, result);
    const char *type = command_type_names[command->type];
    events_add(work->events, result == COMMAND_APPLIED ? EVENT_ACTION : EVENT_COMMAND_REFUSED,
               FIELDS({"RECEIVER", taking->receiver}, {"ACTION", type ? type : "unknown"}),
               "Receiver '%s' gave a command. %s", taking->receiver,
               json_get_text(message, "sentence"));
    queue_message(work, message);
}

static bool take(struct patient *patient, const char *receiver, struct remote_command *command,
                 struct error *error)
{
    int64_t now_s = patient_now_s(patient);
    if (store_has_command(patient->store, command->id))
        return true;
    if (store_count_commands(patient->store, now_s - DAY_S, now_s) >= MAX_COMMANDS_A_DAY)
        return FAIL(error, "there have been %d within a day", MAX_COMMANDS_A_DAY);
    enum command_result result;
    if (!patient_write(patient, write_command,
                       &(struct taking){patient, receiver, command, &result}))
        return FAIL(error, "one could not be stored");
    if (result == COMMAND_APPLIED && command->type == COMMAND_ACKNOWLEDGE)
        fault_clear(patient, FAULT_DATABASE_DAMAGED); /* it has no other end */
    return true;
}

bool commands_take(struct patient *patient, const char *receiver, const char *answer, size_t size,
                   struct error *error)
{
    AUTO(commands_free) struct remote_commands *commands = memory_new(1, sizeof *commands);
    bool all_read = commands_parse(commands, answer, size, error);
    for (size_t i = 0; i < commands->count; i++) {
        if (!take(patient, receiver, &commands->all[i], error))
            return false;
        if (commands->all[i].type == COMMAND_HAND_OVER)
            patient->presence.reviewed_s = 0; /* so the habit of breaks is worked out again */
    }
    return all_read;
}

struct polling {
    const char *key;
    json_t **poll;
};

bool commands_can_report(const struct patient *patient)
{
    struct error unused;
    return actions_check_date_and_patient(patient, &unused) &&
           patient->open.slot.end_s + SLOT_GRACE_S >= patient_now_s(patient);
}

/* It writes nothing: only a transaction knows the sender. */
static void make_poll(struct transaction *work, const void *context)
{
    const struct polling *polling = context;
    json_decref(*polling->poll);
    *polling->poll = message_poll(&work->sender, polling->key);
    json_put(*polling->poll, "sequence", json_integer(work->record.sequence));
    if (!commands_can_report(work->patient))
        return;
    struct holdings holdings = handover_holdings(work);
    json_put(json_object_get(*polling->poll, "data"), "holds", holdings_to_json(&holdings));
    prescribing_attach(work, *polling->poll);
}

json_t *commands_poll(struct patient *patient, const char *key)
{
    json_t *poll = NULL;
    patient_write(patient, make_poll, &(struct polling){key, &poll});
    return poll;
}
