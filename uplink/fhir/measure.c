#include "uplink/fhir/measure.h"

#include <assert.h>
#include <string.h>

#include "model/signal.h"
#include "uplink/fhir/entry.h"

static const char LOINC[] = "http://loinc.org";

/* The numbers in messages that are no signals. */
static const struct measure {
    const char *key; /* the field in the JSON message, which is also our own code */
    const char *text;
    const char *ucum;
    const char *loinc[2];
} MEASURES[] = {
    {"rate_bpm", "Breathing rate", "/min", {"9279-1"}},
    {"apnea_index", "Apnea index", "/h", {"90562-0"}},

    {"baseline_bpm", "Usual breathing rate", "/min"},
    {"rise_percent", "Rise over the usual rate", "%"},
    {"spread_bpm", "Usual variation from day to day", "/min"},
    {"threshold_bpm", "Rate from which a rise is large", "/min"},
    {"c", "Young's C", "1"},
    {"c_threshold", "C above which a trend is strong", "1"},
    {"floor_bpm", "Bottom of the usual range", "/min"},
    {"low_limit_bpm", "Rate under which it is too low", "/min"},
    {"high_limit_bpm", "Rate from which it is too high", "/min"},
    {"pooled_rise_percent", "Mean rise of the last 24 hours' slots", "%"},
    {"pooled_c", "Young's C of the slots together", "1"},
    {"usual_spo2_percent", "Usual oxygen saturation", "%"},
    {"usual_pulse_bpm", "Usual pulse", "/min"},
    {"combined_level", "How much worse than usual SpO2, pulse and rate are together", "1"},
    {"sequence", "The newest status has the highest", "1"},
    {"use_h", "Hours of use", "h"},
    {"prescribed_h", "Prescribed use", "h/d"},

    {"observed_h", "Observed therapy", "h"},
    {"unobserved_percent", "Share not observed", "%"},
    {"apneas", "Apneas", "1"},
    {"hypopneas", "Hypopneas", "1"},
    {"ahi", "Apnea-hypopnea index", "/h"},
    {"hypopnea_index", "Hypopnea index", "/h"},
    {"mean_rate_bpm", "Mean breathing rate", "/min"},
    {"ie_ratio", "Inspiration time over expiration time", "1"},
    {"tidal_volume_l", "Tidal volume", "L"},
    {"pressure_cmh2o", "Mask pressure", "cm[H2O]"},
    {"leak_l_s", "Leak", "L/s"},
    {"unusual_leak_s", "Time with an unusual leak", "s"},
    {"best_30_percent", "Nights with 4 h of use, in the best 30", "%"},
    {"last_30_percent", "Nights with 4 h of use, in the last 30", "%"},

    {"accepted", "Accepted trials", "1"},
    {"rejected", "Rejected trials", "1"},
    {"resistance_intercept_pa_s_l", "Airway resistance by intercept", "Pa.s/L"},
    {"resistance_intercept_sd_pa_s_l", "SD of the resistance by intercept", "Pa.s/L"},
    {"resistance_peak_pa_s_l", "Airway resistance by peak flow", "Pa.s/L"},
    {"resistance_peak_sd_pa_s_l", "SD of the resistance by peak flow", "Pa.s/L"},
    {"compliance_l_pa", "Compliance", "L/Pa"},
    {"compliance_sd_l_pa", "SD of the compliance", "L/Pa"},
    {"central_pa_s_l", "Resistance of the central airways", "Pa.s/L"},
    {"small_airways_pa_s_l", "Resistance of the small airways", "Pa.s/L"},
    {"usual_resistance_pa_s_l", "Usual airway resistance by intercept", "Pa.s/L"},
};

static const size_t MEASURES_AND_SIGNALS = COUNT_OF(MEASURES) + SIGNAL_COUNT;

static struct measure measure_at(size_t at)
{
    assert(at < MEASURES_AND_SIGNALS);
    if (at < COUNT_OF(MEASURES))
        return MEASURES[at];
    const struct signal *signal = &signal_catalogue[at - COUNT_OF(MEASURES)];
    return (struct measure){
        signal->key, signal->title, signal->unit, {signal->loinc[0], signal->loinc[1]}};
}

static struct measure find(const char *key)
{
    size_t at = 0;
    while (strcmp(measure_at(at).key, key) != 0)
        at++;
    return measure_at(at);
}

json_t *fhir_measure_code(const char *key)
{
    struct measure measure = find(key);
    if (!measure.loinc[0])
        return fhir_concept(FHIR_OWN_CODES, key, measure.text);
    json_t *code = fhir_concept(LOINC, measure.loinc[0], measure.text);
    if (measure.loinc[1])
        fhir_append(code, "coding",
                    json_pack("{ss ss}", "system", LOINC, "code", measure.loinc[1]));
    return code;
}

json_t *fhir_measure_quantity(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    if (!json_is_number(value))
        return NULL;
    const char *ucum = find(key).ucum;
    return json_pack("{sO ss ss ss}", "value", value, "unit", ucum, "system",
                     "http://unitsofmeasure.org", "code", ucum);
}

void fhir_measure_components(json_t *observation, const json_t *object)
{
    for (size_t i = 0; i < MEASURES_AND_SIGNALS; i++) {
        json_t *quantity = fhir_measure_quantity(object, measure_at(i).key);
        if (quantity)
            fhir_append(observation, "component",
                        json_pack("{so so}", "code", fhir_measure_code(measure_at(i).key),
                                  "valueQuantity", quantity));
    }
}
