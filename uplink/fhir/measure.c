#include "uplink/fhir/measure.h"

#include <assert.h>
#include <string.h>

#include "uplink/fhir/entry.h"

static const struct measure {
    const char *key; /* the field in the JSON message, which is also our own code */
    const char *text;
    const char *ucum;
    const char *loinc;
} MEASURES[] = {
    {"rate_bpm", "Breathing rate", "/min", "9279-1"},
    {"heart_rate_bpm", "Heart rate", "/min", "8867-4"},
    {"flow_l_min", "Oxygen flow", "L/min", "3151-8"},
    {"apnea_index", "Apnea index", "/h", "90562-0"},

    {"baseline_bpm", "Usual breathing rate", "/min", NULL},
    {"rise_percent", "Rise over the usual rate", "%", NULL},
    {"spread_bpm", "Usual variation from day to day", "/min", NULL},
    {"threshold_bpm", "Rate from which a rise is large", "/min", NULL},
    {"c", "Young's C", "1", NULL},
    {"c_threshold", "C above which a trend is strong", "1", NULL},
    {"floor_bpm", "Bottom of the usual range", "/min", NULL},
    {"low_limit_bpm", "Rate under which it is too low", "/min", NULL},
    {"high_limit_bpm", "Rate from which it is too high", "/min", NULL},
    {"pooled_rise_percent", "Mean rise of the last 24 hours' slots", "%", NULL},
    {"pooled_c", "Young's C of the slots together", "1", NULL},
    {"sequence", "The newest status has the highest", "1", NULL},
    {"use_h", "Hours of use", "h", NULL},
    {"prescribed_h", "Prescribed use", "h/d", NULL},

    {"purity_percent", "Mean oxygen purity", "%", NULL},
    {"lowest_purity_percent", "Lowest oxygen purity", "%", NULL},
    {"running_h", "Concentrator's running hours", "h", NULL},
    {"alarm_bits", "Concentrator's alarm bits", "1", NULL},

    {"observed_h", "Observed therapy", "h", NULL},
    {"unobserved_percent", "Share not observed", "%", NULL},
    {"apneas", "Apneas", "1", NULL},
    {"hypopneas", "Hypopneas", "1", NULL},
    {"ahi", "Apnea-hypopnea index", "/h", NULL},
    {"hypopnea_index", "Hypopnea index", "/h", NULL},
    {"mean_rate_bpm", "Mean breathing rate", "/min", NULL},
    {"ie_ratio", "Inspiration time over expiration time", "1", NULL},
    {"tidal_volume_l", "Tidal volume", "L", NULL},
    {"pressure_cmh2o", "Mask pressure", "cm[H2O]", NULL},
    {"leak_l_s", "Leak", "L/s", NULL},
    {"unusual_leak_s", "Time with an unusual leak", "s", NULL},
    {"best_30_percent", "Nights with 4 h of use, in the best 30", "%", NULL},
    {"last_30_percent", "Nights with 4 h of use, in the last 30", "%", NULL},

    {"accepted", "Accepted trials", "1", NULL},
    {"rejected", "Rejected trials", "1", NULL},
    {"resistance_intercept_pa_s_l", "Airway resistance by intercept", "Pa.s/L", NULL},
    {"resistance_intercept_sd_pa_s_l", "SD of the resistance by intercept", "Pa.s/L", NULL},
    {"resistance_peak_pa_s_l", "Airway resistance by peak flow", "Pa.s/L", NULL},
    {"resistance_peak_sd_pa_s_l", "SD of the resistance by peak flow", "Pa.s/L", NULL},
    {"compliance_l_pa", "Compliance", "L/Pa", NULL},
    {"compliance_sd_l_pa", "SD of the compliance", "L/Pa", NULL},
    {"central_pa_s_l", "Resistance of the central airways", "Pa.s/L", NULL},
    {"small_airways_pa_s_l", "Resistance of the small airways", "Pa.s/L", NULL},
    {"usual_resistance_pa_s_l", "Usual airway resistance by intercept", "Pa.s/L", NULL},
};

static const struct measure *find(const char *key)
{
    size_t at = 0;
    while (at < COUNT_OF(MEASURES) && strcmp(MEASURES[at].key, key) != 0)
        at++;
    assert(at < COUNT_OF(MEASURES));
    return &MEASURES[at];
}

json_t *fhir_measure_code(const char *key)
{
    const struct measure *measure = find(key);
    if (measure->loinc)
        return fhir_concept("http://loinc.org", measure->loinc, measure->text);
    return fhir_concept(FHIR_OWN_CODES, measure->key, measure->text);
}

json_t *fhir_measure_quantity(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    if (!json_is_number(value))
        return NULL;
    const char *ucum = find(key)->ucum;
    return json_pack("{sO ss ss ss}", "value", value, "unit", ucum, "system",
                     "http://unitsofmeasure.org", "code", ucum);
}

void fhir_measure_components(json_t *observation, const json_t *object)
{
    for (size_t i = 0; i < COUNT_OF(MEASURES); i++) {
        json_t *quantity = fhir_measure_quantity(object, MEASURES[i].key);
        if (quantity)
            fhir_append(observation, "component",
                        json_pack("{so so}", "code", fhir_measure_code(MEASURES[i].key),
                                  "valueQuantity", quantity));
    }
}
