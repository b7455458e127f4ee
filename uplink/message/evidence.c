#include "uplink/message/evidence.h"

#include <math.h>

json_t *evidence_slot_json(const struct slot *slot, const struct verdict *verdict)
{
    json_t *json = json_object();
    json_put(json, "date", json_date(slot->id.day));
    json_put(json, "slot", json_text(slot_names[slot->id.kind]));
    json_put(json, "start", json_time(slot->start_s));
    json_put(json, "end", json_time(slot->end_s));
    json_put(json, "rate_bpm", json_measure(slot->rate_bpm, 1));
    json_put(json, "phases", json_integer(slot->phases));
    json_put(json, "baseline_bpm", json_measure(verdict ? verdict->baseline_bpm : NAN, 1));
    json_put(json, "state", json_text(verdict ? verdict_state_names[verdict->state] : NULL));
    return json;
}

json_t *evidence_verdict_json(const struct verdict *verdict)
{
    json_t *json = json_object();
    json_put(json, "date", json_date(verdict->id.day));
    json_put(json, "slot", json_text(slot_names[verdict->id.kind]));
    json_put(json, "state", json_text(verdict_state_names[verdict->state]));
    json_put(json, "rule", json_text(verdict_rule_names[verdict->rule]));
    json_put(json, "rate_bpm", json_measure(verdict->rate_bpm, 1));
    json_put(json, "baseline_bpm", json_measure(verdict->baseline_bpm, 1));
    json_put(json, "rise_percent", json_measure(verdict_rise_percent(verdict), 0));
    json_put(json, "spread_bpm", json_measure(verdict->spread_bpm, 2));
    json_put(json, "threshold_bpm", json_measure(verdict->threshold_bpm, 1));
    json_put(json, "c", json_measure(verdict->c, 3));
    json_put(json, "c_threshold", json_measure(verdict->c_threshold, 3));
    json_put(json, "baseline_source", json_text(baseline_source_names[verdict->baseline_source]));
    json_put(json, "floor_bpm", json_measure(verdict_floor_bpm(verdict), 1));
    json_put(json, "low_limit_bpm", json_measure(verdict->limits.low_bpm, 1));
    json_put(json, "high_limit_bpm", json_measure(verdict->limits.high_bpm, 1));
    json_put(json, "pooled_rise_percent", json_measure(verdict->pooled_rise_percent, 0));
    json_put(json, "pooled_c", json_measure(verdict->pooled_c, 3));
    const struct combined_verdict *combined = &verdict->combined;
    if (combined->state == COMBINED_NO_READING)
        return json;
    json_put(json, "combined_state", json_text(combined_state_names[combined->state]));
    json_put(json, "combined_level", json_measure(combined->level, 2));
    json_put(json, "spo2_percent", json_measure(combined->spo2_percent, 1));
    json_put(json, "usual_spo2_percent", json_measure(combined->usual_spo2_percent, 1));
    json_put(json, "pulse_bpm", json_measure(combined->pulse_bpm, 0));
    json_put(json, "usual_pulse_bpm", json_measure(combined->usual_pulse_bpm, 0));
    return json;
}

json_t *evidence_episode_json(const struct episode *episode, const char *id)
{
    return json_pack("{ss* so si ss}", "id", id, "since", json_date(episode->since_day), "level",
                     episode->level, "kind", episode_kind_names[episode->kind]);
}

static const struct verdict *verdict_on(const struct evidence *evidence, struct slot_id id)
{
    for (size_t i = 0; i < evidence->verdict_count; i++)
        if (slot_number(evidence->verdicts[i].id) == slot_number(id))
            return &evidence->verdicts[i];
    return NULL;
}

static double hours_on(const struct evidence *evidence, int32_t day)
{
    size_t first = 0;
    while (first < evidence->slot_count && evidence->slots[first].id.day != day)
        first++;
    if (first == evidence->slot_count)
        return NAN;
    struct use_day use = use_next_day(evidence->slots, evidence->slot_count, &first);
    return use_hours(&use);
}

static json_t *use_json(const struct sender *sender, const struct evidence *evidence,
                        int32_t first_day)
{
    json_t *days = json_array();
    double total_h = 0;
    int known = 0;
    for (int32_t day = first_day; day < first_day + MESSAGE_EVIDENCE_DAYS; day++) {
        double use_h = hours_on(evidence, day);
        json_array_append_new(
            days, json_pack("{so so}", "date", json_date(day), "use_h", json_measure(use_h, 1)));
        if (!isnan(use_h)) {
            total_h += use_h;
            known++;
        }
    }
    return json_pack("{so so so}", "prescribed_h", json_prescription(sender), "mean_h",
                     json_measure(known ? total_h / known : NAN, 1), "days", days);
}

json_t *evidence_json(const struct sender *sender, const struct evidence *evidence,
                      struct slot_id last)
{
    struct slot_id first = {last.day - MESSAGE_EVIDENCE_DAYS + 1, SLOT_NIGHT};
    json_t *slots = json_array();
    int with_rate = 0;
    for (size_t i = 0; i < evidence->slot_count; i++) {
        const struct slot *slot = &evidence->slots[i];
        if (slot_number(slot->id) < slot_number(first) || slot_number(slot->id) > slot_number(last))
            continue;
        json_array_append_new(slots, evidence_slot_json(slot, verdict_on(evidence, slot->id)));
        with_rate += isfinite(slot->rate_bpm) != 0;
    }
    json_t *json = json_object();
    json_put(json, "coverage",
             json_pack("{si si}", "slots", (int)(slot_number(last) - slot_number(first) + 1),
                       "slots_with_rate", with_rate));
    json_put(json, "use", use_json(sender, evidence, first.day));
    json_put(json, "slots", slots);
    return json;
}
