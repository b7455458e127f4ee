#include "ward/store/older_gateways.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "uplink/message/notice.h"
#include "uplink/message/signals.h"

/* `subject` is the episode, notice or fault in the message's data. */
static json_t *notice_of(enum notice_kind kind, const json_t *subject, const char *sentence)
{
    const struct notice_type *type = &notice_types[kind];
    const char *code = json_get_text(subject, "code");
    const char *key = !notice_is_fault(kind) ? type->key : *code ? code : "fault";
    return json_pack("{ss ss ss ss sI sb ss ss sb}", "id", json_get_text(subject, "id"), "kind",
                     key, "title", type->title, "group", notice_group_names[type->group], "level",
                     (json_int_t)incoming_count(subject, "level"), "open", true, "sentence",
                     sentence, "remedy", json_get_text(subject, "remedy"), "ends_when_acknowledged",
                     type->ends_when_acknowledged);
}

/* An older gateway's faults have one type of message, title and group, so any one serves. */
static const enum notice_kind ANY_FAULT = FAULT_SENSOR_LOST;

/* NULL unless the message opens, escalates or ends a notice. */
static json_t *notice_told(const struct incoming *message)
{
    static const char *const openings[] = {".opened", ".raised", ".escalated", NULL};
    static const char *const endings[] = {".resolved", ".closed", ".cleared", NULL};
    bool is_fault = json_object_get(message->data, "fault");
    enum notice_kind kind = is_fault ? ANY_FAULT : message_notice_kind(message->root);
    const char *stage = strchrnul(message->type, '.');
    bool is_open = text_choice(stage, openings) >= 0;
    if (incoming_has_type(message, "undated_rise"))
        return notice_of(kind, message->root, message->sentence);
    if (kind == NOTICE_KINDS || (!is_open && text_choice(stage, endings) < 0))
        return NULL;
    const json_t *subject = message_notice_subject(message->root, kind);
    json_t *notice = notice_of(kind, subject, message->sentence);
    json_put(notice, "open", json_boolean(is_open));
    /* Release 1.0.0 gives a use notice no level. */
    if (strcmp(stage, ".escalated") == 0 && incoming_count(subject, "level") < 2)
        json_put(notice, "level", json_integer(2));
    return notice;
}

static int status_of(const struct incoming *message)
{
    return text_choice(json_get_text(json_object_get(message->root, "status"), "code"),
                       status_code_names);
}

/* The summary lists all that is open of this kind or group. */
static void speak_for(struct incoming *message, const char *name)
{
    message->listed[message->listed_count++] = name;
}

/* A low and a raised rate can both be open, and then the summary has only one of them. */
static void list_episode(struct incoming *message, json_t *open)
{
    const json_t *episode = json_object_get(message->data, "open_episode");
    bool is_low = strcmp(json_get_text(episode, "kind"), "low") == 0;
    enum notice_kind kind = is_low ? NOTICE_LOW_RATE : NOTICE_RAISED_RATE;
    if (json_is_object(episode)) {
        json_array_append_new(open, notice_of(kind, episode, ""));
        speak_for(message, notice_types[kind].key);
    } else if (json_is_null(episode)) {
        speak_for(message, notice_types[NOTICE_LOW_RATE].key);
        speak_for(message, notice_types[NOTICE_RAISED_RATE].key);
    }
}

static void fill_in_summary(struct incoming *message)
{
    json_t *open = json_array();
    message->listed_count = 0;
    list_episode(message, open);

    const json_t *faults = json_object_get(message->data, "open_faults");
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const json_t *fault = json_array_get(faults, i);
        json_array_append_new(open, notice_of(ANY_FAULT, fault, json_get_text(fault, "problem")));
    }
    speak_for(message, notice_group_names[NOTICE_GROUP_EQUIPMENT]);

    /* The status names the most urgent thing that holds, so nothing more urgent is open. */
    int status = status_of(message);
    if (status > PATIENT_NO_BREATHING)
        speak_for(message, notice_types[NOTICE_NO_BREATHING].key);
    if (status > PATIENT_USE_CHANGED)
        speak_for(message, status == PATIENT_STABLE ? "all" : notice_types[NOTICE_USE].key);
    json_put(json_object_get(message->root, "data"), "open_notices", open);
    json_put(json_object_get(message->root, "data"), "signals", message_signals_of(message->data));
}

/* No summary lists these two kinds, so the status is all that a ward that missed them has. */
static json_t *stand_in_of(const struct incoming *message)
{
    /* Later releases send some messages without either field too, and 1.0.0 has no status. */
    const char *version = json_get_text(json_object_get(message->root, "gateway"), "version");
    int status = strcmp(version, "1.1.0") == 0 ? status_of(message) : -1;
    if (status != PATIENT_NO_BREATHING && status != PATIENT_USE_CHANGED)
        return NULL;
    enum notice_kind kind = status == PATIENT_NO_BREATHING ? NOTICE_NO_BREATHING : NOTICE_USE;
    json_t *notice = notice_of(kind, NULL, "");
    json_put(notice, "id", json_string(notice_types[kind].key));
    return notice;
}

void older_gateways_fill_in(struct incoming *message)
{
    if (json_object_get(message->root, "notice") || json_object_get(message->data, "open_notices"))
        return;
    json_t *stand_in = stand_in_of(message);
    json_put(message->root, "stand_in", stand_in); /* so that it is released with the message */
    message->stand_in = stand_in;
    if (incoming_has_type(message, "slot_summary"))
        fill_in_summary(message);
    else
        json_put(message->root, "notice", notice_told(message));
}

double older_gateways_default(enum prescription_part part)
{
    static const struct prescription defaults = {15, NAN, NAN, NAN, NAN, NAN, {8, 30}};
    return prescription_get(&defaults, part);
}

bool older_gateways_is_default(enum prescription_part part, double value)
{
    static const double PAP_USE_H = 4;
    return isnan(value) || value == older_gateways_default(part) ||
           (part == PART_USE && value == PAP_USE_H);
}
