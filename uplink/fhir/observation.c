#include "uplink/fhir/observation.h"

#include <string.h>

#include "uplink/fhir/measure.h"
#include "uplink/message/signals.h"

/* Takes over `code`. `span` has a "start" and an "end", or else a "time" or a "date". */
static json_t *observation_new(const struct fhir_source *source, const char *category, json_t *code,
                               const json_t *span)
{
    json_t *observation = json_pack("{ss ss}", "resourceType", "Observation", "status", "final");
    fhir_append(observation, "category",
                fhir_concept(FHIR_HL7_CODES "observation-category", category, NULL));
    json_put(observation, "code", code);
    json_put(observation, "subject", fhir_reference(source->patient.text));
    json_put(observation, "device", fhir_reference(source->device.text));
    if (json_object_get(span, "start"))
        json_put(observation, "effectivePeriod",
                 json_pack("{ss ss}", "start", json_get_text(span, "start"), "end",
                           json_get_text(span, "end")));
    else
        json_put(observation, "effectiveDateTime",
                 json_text(json_get_text(span, json_object_get(span, "time") ? "time" : "date")));
    return observation;
}

static json_t *own_code(const char *code, const char *text)
{
    return fhir_concept(FHIR_OWN_CODES, code, text);
}

/* One number, or the plain statement that it is unknown. */
static json_t *measurement_new(const struct fhir_source *source, const char *category,
                               const json_t *object, const char *key, const json_t *span)
{
    json_t *observation = observation_new(source, category, fhir_measure_code(key), span);
    json_t *quantity = fhir_measure_quantity(object, key);
    if (quantity)
        json_put(observation, "valueQuantity", quantity);
    else
        json_put(observation, "dataAbsentReason",
                 fhir_concept(FHIR_HL7_CODES "data-absent-reason", "unknown", NULL));
    return observation;
}

static void add_sentence(const struct fhir_source *source, json_t *observation)
{
    fhir_append(observation, "note",
                json_pack("{ss}", "text", json_get_text(source->message, "sentence")));
}

/* Not every viewer heeds the mark on test data, so a made-up number never has a clinical code. */
static void recode_as_test(json_t *observation)
{
    json_auto_t *code = own_code("test_value", "Made-up value in a test of the connection");
    json_object_set(observation, "code", code);
    json_put(
        observation, "category",
        json_pack("[o]", fhir_concept(FHIR_HL7_CODES "observation-category", "therapy", NULL)));
    size_t i;
    json_t *component;
    json_array_foreach(json_object_get(observation, "component"), i, component) {
        json_put(component, "code", own_code("test_component", NULL));
    }
}

/* Its id follows from what it is and when, so a summary and an alert's evidence share it. */
static json_t *add_dated(const struct fhir_source *source, const char *kind, const json_t *when,
                         json_t *observation)
{
    const char *moment = json_get_text(when, json_object_get(when, "time") ? "time" : "date");
    struct uuid id = fhir_id(source, kind, moment, json_get_text(when, "slot"));
    if (source->is_test_alert)
        recode_as_test(observation);
    fhir_add(source, id.text, observation, FHIR_CREATE);
    return fhir_evidence_reference("Observation", id.text);
}

static void add_coded_component(json_t *observation, const json_t *object, const char *key,
                                const char *text)
{
    const char *code = json_get_text(object, key);
    if (*code)
        fhir_append(observation, "component",
                    json_pack("{so so}", "code", own_code(key, text), "valueCodeableConcept",
                              own_code(code, NULL)));
}

void fhir_patient_status(const struct fhir_source *source)
{
    const json_t *status = json_object_get(source->message, "status");
    if (!json_is_object(status))
        return;
    const char *now = json_get_text(source->message, "timestamp");
    const char *until = json_get_text(status, "valid_until");
    json_auto_t *span = json_pack("{ss ss}", "start", now, "end", *until ? until : now);
    json_t *observation = observation_new(
        source, "therapy", own_code("patient_status", "How the patient is, all told"), span);
    json_put(observation, "valueCodeableConcept",
             own_code(json_get_text(status, "code"), json_get_text(status, "headline")));
    fhir_append(observation, "note", json_pack("{ss}", "text", json_get_text(status, "sentence")));
    add_coded_component(observation, status, "tone", "How urgent it is");
    fhir_measure_components(observation, source->message);
    struct uuid id = uuid_named("%s/status", json_get_text(source->message, "id"));
    fhir_add(source, id.text, observation, FHIR_CREATE);
}

json_t *fhir_slot_rate(const struct fhir_source *source, const json_t *slot)
{
    return add_dated(source, "rate_bpm", slot,
                     measurement_new(source, "vital-signs", slot, "rate_bpm", slot));
}

json_t *fhir_verdict(const struct fhir_source *source, const json_t *verdict, const json_t *slot)
{
    json_t *observation =
        observation_new(source, "therapy", own_code("verdict", "Trend of the breathing rate"),
                        slot && !json_object_get(verdict, "time") ? slot : verdict);
    json_put(observation, "valueCodeableConcept", own_code(json_get_text(verdict, "state"), NULL));
    const char *rule = json_get_text(verdict, "rule");
    if (strcmp(rule, "none") != 0)
        json_put(observation, "method", own_code(rule, NULL));
    fhir_measure_components(observation, verdict);
    add_coded_component(observation, verdict, "baseline_source", "Where the usual rate comes from");
    add_coded_component(observation, verdict, "combined_state", "SpO2, pulse and rate together");
    return add_dated(source, "verdict", verdict, observation);
}

json_t *fhir_day_of_use(const struct fhir_source *source, const json_t *day)
{
    json_t *observation = measurement_new(source, "therapy", day, "use_h", day);
    /* A code of its own, or a sum over "use_h" would count these hours twice. */
    json_put(observation, "code", own_code("daily_use_h", "Hours of use in the day"));
    return add_dated(source, "daily_use_h", day, observation);
}

static void add_to_slot(const struct fhir_source *source, const char *category,
                        const json_t *object, const char *key)
{
    const json_t *slot = json_object_get(source->data, "slot");
    json_decref(add_dated(source, key, slot, measurement_new(source, category, object, key, slot)));
}

static void add_concentrator(const struct fhir_source *source, const json_t *reading)
{
    const json_t *slot = json_object_get(source->data, "slot");
    json_t *observation =
        observation_new(source, "therapy", own_code("concentrator", "Oxygen concentrator"), slot);
    fhir_measure_components(observation, reading);
    json_decref(add_dated(source, "concentrator", slot, observation));
}

/* One in the concentrator's panel gets an Observation of its own only if it has a LOINC code. */
static void add_signals(const struct fhir_source *source)
{
    json_auto_t *values = message_signals_of(source->data);
    const json_t *panel = json_object_get(source->data, "concentrator");
    for (int id = 0; id < SIGNAL_COUNT; id++) {
        const struct signal *signal = &signal_catalogue[id];
        if (json_is_number(json_object_get(values, signal->key)) &&
            (signal->loinc[0] || !json_object_get(panel, signal->key)))
            add_to_slot(source, signal->is_vital_sign ? "vital-signs" : "therapy", values,
                        signal->key);
    }
}

void fhir_slot_summary(const struct fhir_source *source)
{
    const json_t *data = source->data;
    const json_t *slot = json_object_get(data, "slot");
    json_decref(fhir_slot_rate(source, slot));
    json_decref(fhir_verdict(source, json_object_get(data, "verdict"), slot));
    add_to_slot(source, "therapy", json_object_get(data, "use"), "use_h");
    add_signals(source);
    if (json_is_object(json_object_get(data, "concentrator")))
        add_concentrator(source, json_object_get(data, "concentrator"));

    json_t *proof_of_life = observation_new(
        source, "therapy", own_code("next_due", "When the next summary is due"), slot);
    json_put(proof_of_life, "valueDateTime", json_text(json_get_text(data, "next_due")));
    add_sentence(source, proof_of_life);
    fhir_add(source, json_get_text(source->message, "id"), proof_of_life, FHIR_CREATE);
}

/* One Observation for the whole message, with its numbers as components. */
static json_t *add_panel(const struct fhir_source *source, const char *category, json_t *code,
                         const json_t *span)
{
    json_t *observation = observation_new(source, category, code, span);
    add_sentence(source, observation);
    fhir_measure_components(observation, source->data);
    fhir_add(source, json_get_text(source->message, "id"), observation, FHIR_CREATE);
    return observation;
}

void fhir_pap_report(const struct fhir_source *source)
{
    bool is_night = strcmp(json_get_text(source->data, "span"), "night") == 0;
    json_t *added =
        add_panel(source, "therapy",
                  is_night ? own_code("pap_night", "PAP therapy over a night")
                           : own_code("pap_interval", "PAP therapy over part of a night"),
                  source->data);
    fhir_measure_components(added, json_object_get(source->data, "adherence"));
}

void fhir_shutter_test(const struct fhir_source *source)
{
    const json_t *test = json_object_get(source->data, "test");
    json_t *added = add_panel(source, "procedure", own_code("shutter_test", "Shutter test"), test);
    fhir_measure_components(added, test);
}
