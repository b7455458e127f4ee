#include "uplink/handover.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "uplink/message/envelope.h"
#include "uplink/message/news.h"
#include "uplink/message/signals.h"

enum {
    MAX_LEVEL = 1000,
    MAX_RATE_BPM = 200,
    LONGEST_BREAK_H = 21 * 24,  /* three such do not fit in the six weeks that make a habit */
    LONGEST_SLOT_S = 2 * DAY_S, /* with room for a change of zone */
};

enum slot_knowledge slot_knowledge_of(const struct slot *slot)
{
    if (!isnan(slot->rate_bpm))
        return KNOWS_RATE;
    return slot_is_observed(slot) ? KNOWS_HOURS : KNOWS_NOTHING;
}

static json_t *slot_id_json(struct slot_id id)
{
    return json_pack("{so ss}", "date", json_date(id.day), "slot", slot_names[id.kind]);
}

static bool read_slot_id(struct slot_id *id, const json_t *json)
{
    int kind = text_choice(json_get_text(json, "slot"), slot_names);
    id->kind = kind < 0 ? SLOT_NIGHT : kind;
    return kind >= 0 && civil_parse_date(json_get_text(json, "date"), &id->day) && id->day > 0;
}

static json_t *time_or_null(int64_t time_s)
{
    return time_s ? json_time(time_s) : json_null();
}

static bool read_optional_time(int64_t *time_s, const json_t *json, const char *key)
{
    const json_t *value = json_object_get(json, key);
    *time_s = 0;
    return !value || json_is_null(value) || civil_parse_time(json_get_text(json, key), time_s);
}

/* One that cannot be is not known. */
static double read_usual_break(const json_t *json)
{
    double hours = json_get_number(json, "usual_break_h");
    return hours > 0 && hours <= LONGEST_BREAK_H ? hours : NAN;
}

static json_t *alerts_json(const struct notice alerts[EPISODE_KINDS], bool in_full)
{
    json_t *all = json_object();
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        const struct notice *alert = &alerts[kind];
        if (!alert->open)
            continue;
        json_t *json = json_pack("{ss si}", "id", alert->id, "level", alert->level);
        if (in_full) {
            json_put(json, "since", json_date(alert->since_day));
            json_put(json, "told", json_time(alert->told_s));
            json_put(json, "sentence", json_text(alert->sentence));
        }
        json_put(all, episode_kind_names[kind], json);
    }
    return all;
}

static bool read_alert(struct notice *alert, const json_t *json, bool in_full)
{
    const char *id = json_get_text(json, "id");
    double level = json_get_number(json, "level");
    if (strlen(id) != sizeof(struct uuid) - 1 || id[strspn(id, "0123456789abcdef-")] ||
        !(level >= 1 && level <= MAX_LEVEL))
        return false;
    alert->open = true;
    alert->level = (int)level;
    text_copy(alert->id, sizeof alert->id, id);
    text_copy(alert->sentence, sizeof alert->sentence, json_get_text(json, "sentence"));
    text_make_printable(alert->sentence);
    return !in_full ||
           (*alert->sentence && civil_parse_date(json_get_text(json, "since"), &alert->since_day) &&
            civil_parse_time(json_get_text(json, "told"), &alert->told_s));
}

static bool read_alerts(struct notice alerts[EPISODE_KINDS], const json_t *json, bool in_full)
{
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++) {
        const json_t *alert =
            json_object_get(json_object_get(json, "alerts"), episode_kind_names[kind]);
        alerts[kind] = (struct notice){notice_of_episode(kind)};
        if (alert && !read_alert(&alerts[kind], alert, in_full))
            return false;
    }
    return true;
}

json_t *holdings_to_json(const struct holdings *holdings)
{
    return json_pack("{so so so so ss so}", "usual_break_h",
                     json_measure(holdings->usual_break_h, 2), "record",
                     json_text(*holdings->record ? holdings->record : NULL), "baseline_from",
                     time_or_null(holdings->baseline_from_s), "first",
                     slot_id_json(slot_numbered(holdings->first_slot)), "slots", holdings->slots,
                     "alerts", alerts_json(holdings->alerts, false));
}

bool holdings_from_json(struct holdings *holdings, const json_t *json)
{
    struct slot_id first;
    if (!read_slot_id(&first, json_object_get(json, "first")))
        return false;
    holdings->first_slot = slot_number(first);
    holdings->usual_break_h = read_usual_break(json);
    return text_copy(holdings->record, sizeof holdings->record, json_get_text(json, "record")) &&
           text_copy(holdings->slots, sizeof holdings->slots, json_get_text(json, "slots")) &&
           read_optional_time(&holdings->baseline_from_s, json, "baseline_from") &&
           read_alerts(holdings->alerts, json, false);
}

static json_t *slot_json(const struct given_slot *given)
{
    const struct slot *slot = &given->slot;
    json_t *json = slot_id_json(slot->id), *hours = json_object();
    for (int state = 0; state < THERAPY_STATES; state++)
        json_put(hours, therapy_state_names[state], json_measure(slot->state_s[state] / HOUR_S, 2));
    json_put(json, "start", json_time(slot->start_s));
    json_put(json, "end", json_time(slot->end_s));
    json_put(json, "rate_bpm", json_measure(slot->rate_bpm, 1));
    json_put(json, "state_h", hours);
    json_put(json, "signals", message_signals(slot));
    json_put(json, "in_episode", json_boolean(given->in_episode));
    return json;
}

bool handover_can_give(const struct slot *slot)
{
    for (int state = 0; state < THERAPY_STATES; state++)
        if (slot->state_s[state] < 0 || slot->state_s[state] > LONGEST_SLOT_S)
            return false;
    return slot->end_s > slot->start_s && slot->end_s - slot->start_s <= LONGEST_SLOT_S &&
           llabs(slot->start_s - (int64_t)slot->id.day * DAY_S) <= LONGEST_SLOT_S &&
           (isnan(slot->rate_bpm) || (slot->rate_bpm > 0 && slot->rate_bpm <= MAX_RATE_BPM));
}

static bool read_slot(struct given_slot *given, const json_t *json)
{
    struct slot *slot = &given->slot;
    given->in_episode = json_is_true(json_object_get(json, "in_episode"));
    slot->rate_bpm = json_get_number(json, "rate_bpm");
    for (int id = 0; id < SIGNAL_COUNT; id++) {
        const struct signal *signal = &signal_catalogue[id];
        double value = json_get_number(json_object_get(json, "signals"), signal->key);
        slot->values[id] = signal_is_possible(signal, value) ? value : NAN;
    }
    for (int state = 0; state < THERAPY_STATES; state++) {
        double time_s =
            json_get_number(json_object_get(json, "state_h"), therapy_state_names[state]) * HOUR_S;
        slot->state_s[state] = isnan(time_s) ? 0 : time_s; /* unknown is not observed */
    }
    return read_slot_id(&slot->id, json) &&
           civil_parse_time(json_get_text(json, "start"), &slot->start_s) &&
           civil_parse_time(json_get_text(json, "end"), &slot->end_s) && handover_can_give(slot);
}

bool handover_adds_alert(const struct notice *given, const struct notice *own)
{
    return given->open &&
           (!own->open || (strcmp(own->id, given->id) == 0 && own->level < given->level));
}

void handover_finish(struct handover *handover)
{
    free(TAKE(handover->slots));
    handover->slot_count = 0;
}

json_t *handover_to_json(const struct handover *handover, size_t max_bytes)
{
    json_t *slots = json_array();
    for (size_t i = 0, bytes = 0; i < handover->slot_count && bytes < max_bytes; i++) {
        json_t *slot = slot_json(&handover->slots[i]);
        bytes += json_dumpb(slot, NULL, 0, JSON_COMPACT | JSON_DIGITS) + 1;
        json_array_append_new(slots, slot);
    }
    return json_pack("{ss so so so sb so}", "record", handover->record, "usual_break_h",
                     json_measure(handover->usual_break_h, 2), "baseline_from",
                     time_or_null(handover->baseline_from_s), "alerts",
                     alerts_json(handover->alerts, true), "acknowledged", handover->is_acknowledged,
                     "slots", slots);
}

bool handover_from_json(struct handover *handover, const json_t *json, struct error *error)
{
    const json_t *slots = json_object_get(json, "slots");
    *handover =
        (struct handover){.is_acknowledged = json_is_true(json_object_get(json, "acknowledged")),
                          .usual_break_h = read_usual_break(json)};
    if (!text_copy(handover->record, sizeof handover->record, json_get_text(json, "record")) ||
        !*handover->record)
        return FAIL(error, "'record' must be text of 1 to %d bytes", HANDOVER_RECORD_SIZE - 1);
    if (!read_optional_time(&handover->baseline_from_s, json, "baseline_from"))
        return FAIL(error, "'baseline_from' must be a time");
    if (!read_alerts(handover->alerts, json, true))
        return FAIL(error, "each of 'alerts' needs an id, level, since, told and sentence");
    if (!json_is_array(slots) || json_array_size(slots) > HANDOVER_MAX_SLOTS)
        return FAIL(error, "'slots' must be a list of at most %d slots", HANDOVER_MAX_SLOTS);
    handover->slots = memory_new(json_array_size(slots) + 1, sizeof *handover->slots);
    for (size_t i = 0; i < json_array_size(slots); i++)
        if (!read_slot(&handover->slots[handover->slot_count++], json_array_get(slots, i)))
            return FAIL(error, "item %zu of 'slots' is not a slot", i + 1);
    return true;
}
