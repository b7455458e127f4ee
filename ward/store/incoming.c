#include "ward/store/incoming.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "trend/slot.h"
#include "uplink/message.h"

enum {
    CLOCK_SLACK_S = 10 * MINUTE_S, /* twice what a signature allows */
    LAST_YEAR = 2999,
    MAX_TYPE_BYTES = 64,
    MAX_SENTENCE_BYTES = 4096,
    AFTER_EVERY_SLOT = 9999999, /* more than the number of any slot up to LAST_YEAR */
};

/* Far beyond any measure or count in a message, and small enough for charts and stamps. */
static const double MAX_MEASURE = 1e6;
static const double MAX_COUNT = 9e15;

int64_t incoming_time(const json_t *object, const char *key)
{
    int64_t time_s;
    if (!civil_parse_time(json_get_text(object, key), &time_s) ||
        civil_date((int32_t)(time_s / DAY_S)).year > LAST_YEAR)
        return 0;
    return time_s > 0 ? time_s : 1; /* a gateway without a clock starts in 1970 */
}

int incoming_clock_min(const json_t *object, const char *key)
{
    struct tm clock = {0};
    strptime(json_get_text(object, key), "%FT%R", &clock);
    return clock.tm_hour * 60 + clock.tm_min;
}

int64_t incoming_slot_number(const json_t *object)
{
    int32_t day;
    int kind = text_choice(json_get_text(object, "slot"), slot_names);
    if (kind < 0 || !civil_parse_date(json_get_text(object, "date"), &day) || day <= 0 ||
        civil_date(day).year > LAST_YEAR)
        return 0;
    return slot_number((struct slot_id){day, kind});
}

double incoming_measure(const json_t *object, const char *key)
{
    double value = json_get_number(object, key);
    return value >= 0 && value <= MAX_MEASURE ? value : NAN;
}

int64_t incoming_count(const json_t *object, const char *key)
{
    double value = json_get_number(object, key);
    return value >= 0 && value <= MAX_COUNT ? (int64_t)value : 0;
}

bool incoming_has_type(const struct incoming *message, const char *type)
{
    return strcmp(message->type, type) == 0;
}

bool incoming_is_uuid(const char *text)
{
    return strlen(text) == 36 && strspn(text, "0123456789abcdef-") == 36;
}

/*
 * The sequence decides, since it rises even while the gateway's clock is wrong. Release 1.0.0 has
 * none, so its times stand in, and one in the future counts as the oldest. Within a second its
 * summaries go by their slots, and an alert comes after them all, so that none of them closes it.
 */
static struct message_stamp stamp_of(const struct incoming *message)
{
    int64_t slot = incoming_slot_number(json_object_get(message->data, "slot"));
    struct message_stamp stamp;
    long long time_s = message->is_misdated ? 0 : message->time_s;
    snprintf(stamp.text, sizeof stamp.text, "%016lld %011lld %07d %s",
             message->sequence ? (long long)message->sequence : time_s * MESSAGE_SEQUENCE_PER_S,
             time_s, slot ? (int)slot : AFTER_EVERY_SLOT, message->id);
    return stamp;
}

struct message_stamp incoming_stamp_if(const struct incoming *message, bool preferred)
{
    struct message_stamp stamp;
    snprintf(stamp.text, sizeof stamp.text, "%d %s", preferred, message->stamp.text);
    return stamp;
}

static bool has_length(const char *text, size_t max_bytes)
{
    return *text && strlen(text) <= max_bytes;
}

bool incoming_read(json_t *root, int64_t now_s, struct incoming *message, struct error *error)
{
    const json_t *patient = json_object_get(root, "patient");
    *message = (struct incoming){
        .root = root,
        .data = json_object_get(root, "data"),
        .patient = patient,
        .id = json_get_text(root, "id"),
        .type = json_get_text(root, "type"),
        .topic = json_get_text(root, "topic"),
        .sentence = json_get_text(root, "sentence"),
        .gateway = json_get_text(json_object_get(root, "gateway"), "id"),
        .monitoring_id = json_get_text(patient, "monitoring_id"),
        .time_s = incoming_time(root, "timestamp"),
        .arrived_s = now_s,
        .sequence = incoming_count(root, "sequence"),
        .listed = {"all"},
        .listed_count = 1,
    };
    if (json_get_number(root, "schema_version") != 1)
        return FAIL(error, "schema_version is not 1");
    if (!incoming_is_uuid(message->id) || !incoming_is_uuid(message->monitoring_id))
        return FAIL(error, "id and patient.monitoring_id must be UUIDs");
    if (!has_length(message->type, MAX_TYPE_BYTES) || !has_length(message->topic, MAX_TYPE_BYTES))
        return FAIL(error, "type and topic must be texts of 1 to %d bytes", MAX_TYPE_BYTES);
    if (!has_length(message->sentence, MAX_SENTENCE_BYTES))
        return FAIL(error, "sentence must be a text of 1 to %d bytes", MAX_SENTENCE_BYTES);
    if (!message->time_s)
        return FAIL(error, "timestamp must be a time such as 2026-03-29T08:00:00+02:00");
    message->is_misdated = message->time_s > now_s + CLOCK_SLACK_S;
    if (message->is_misdated)
        message->time_s = now_s;
    message->stamp = stamp_of(message);
    return true;
}
