#include "uplink/shutter.h"

#include <math.h>
#include <stddef.h>

/* Far beyond any lung or test, and small enough to print in a sentence. */
static const double LARGEST = 1e6;

/* clang-format off */
#define MEASURE(name) {#name, offsetof(struct shutter_test, name)}
static const struct {
    const char *key;
    size_t offset;
} measures[] = {
    MEASURE(resistance_peak_pa_s_l), MEASURE(resistance_peak_sd_pa_s_l),
    MEASURE(resistance_intercept_pa_s_l), MEASURE(resistance_intercept_sd_pa_s_l),
    MEASURE(compliance_l_pa), MEASURE(compliance_sd_l_pa),
    MEASURE(central_pa_s_l), MEASURE(small_airways_pa_s_l), MEASURE(next_opening_pa),
};
/* clang-format on */

json_t *shutter_test_to_json(const struct shutter_test *test)
{
    json_t *json = json_pack("{si si}", "accepted", test->accepted, "rejected", test->rejected);
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        const double *value = (const void *)((const char *)test + measures[i].offset);
        json_object_set_new(json, measures[i].key, json_measure(*value, 9));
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
