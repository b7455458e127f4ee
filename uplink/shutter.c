#include "uplink/shutter.h"

#include <math.h>
#include <stddef.h>

/* Far beyond any lung or test, and small enough to print in a sentence. */
static const double LARGEST = 1e6;

/* clang-format off */
#define MEASURE(name) #name, offsetof(struct shutter_test, name)
static const struct {
    const char *key;
    size_t offset;
    const char *printed_key;
    int decimals[3]; /* by enum shutter_json_form */
} measures[] = {
    {MEASURE(resistance_peak_pa_s_l), "resistance_peak", {9, 0, 1}},
    {MEASURE(resistance_peak_sd_pa_s_l), "resistance_peak_sd", {9, 0, 1}},
    {MEASURE(resistance_intercept_pa_s_l), "resistance_intercept", {9, 0, 1}},
    {MEASURE(resistance_intercept_sd_pa_s_l), "resistance_intercept_sd", {9, 0, 1}},
    {MEASURE(compliance_l_pa), "compliance", {9, 6, 7}},
    {MEASURE(compliance_sd_l_pa), "compliance_sd", {9, 6, 7}},
    {MEASURE(central_pa_s_l), "resistance_central", {9, 0, 1}},
    {MEASURE(small_airways_pa_s_l), "resistance_small_airways", {9, 0, 1}},
    {MEASURE(next_opening_pa), "next_opening_pa", {9, 0, 0}},
};
/* clang-format on */

json_t *shutter_test_to_json(const struct shutter_test *test, enum shutter_json_form form)
{
    json_t *json = json_pack("{si si}", "accepted", test->accepted, "rejected", test->rejected);
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        const double *value = (const void *)((const char *)test + measures[i].offset);
        json_put(json, form == SHUTTER_JSON_PRINTED ? measures[i].printed_key : measures[i].key,
                 json_measure(*value, measures[i].decimals[form]));
    }
    return json;
}

bool shutter_test_from_json(struct shutter_test *test, const json_t *json, struct error *error)
{
    double accepted = json_get_number(json, "accepted");
    double rejected = json_get_number(json, "rejected");
    if (!(accepted >= 1 && accepted <= LARGEST && rejected >= 0 && rejected <= LARGEST))
        return FAIL(error, "a shutter test needs at least one accepted trial");
    *test = (struct shutter_test){.accepted = (int)accepted, .rejected = (int)rejected};
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        double *value = (void *)((char *)test + measures[i].offset);
        *value = json_get_number(json, measures[i].key);
        if (fabs(*value) > LARGEST)
            return FAIL(error, "%s is out of range", measures[i].key);
    }
    return true;
}
