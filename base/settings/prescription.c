#include "base/settings/prescription.h"

#include <math.h>
#include <string.h>

#define AT(field) offsetof(struct prescription, field)

/* clang-format off */
const struct part_type part_types[PRESCRIPTION_PARTS] = {
    [PART_USE] = {"use_h", "Use a day", "h", "none", 0, 24, AT(use_h)},
    [PART_FLOW] = {"flow_l_min", "Flow at rest", "L/min", "none",
                   0, MAX_FLOW_L_MIN, AT(flow_l_min)},
    [PART_SLEEP_FLOW] = {"sleep_flow_l_min", "Flow in sleep", "L/min", "as at rest",
                         0, MAX_FLOW_L_MIN, AT(sleep_flow_l_min)},
    [PART_EXERTION_FLOW] = {"exertion_flow_l_min", "Flow on exertion", "L/min", "as at rest",
                            0, MAX_FLOW_L_MIN, AT(exertion_flow_l_min)},
    [PART_SPO2_LOW] = {"spo2_low_percent", "SpO2 target", "%", NULL,
                       MIN_SPO2_TARGET_PERCENT, 99, AT(spo2_low_percent)},
    [PART_SPO2_HIGH] = {"spo2_high_percent", "SpO2 upper limit", "%", "none",
                        MIN_SPO2_TARGET_PERCENT, 100, AT(spo2_high_percent)},
    [PART_RATE_LOW] = {"low_limit_bpm", "Low rate limit", "/min", "none",
                       0, MAX_LOW_LIMIT_BPM, AT(limits.low_bpm)},
    [PART_RATE_HIGH] = {"high_limit_bpm", "High rate limit", "/min", NULL,
                        MIN_HIGH_LIMIT_BPM, MAX_HIGH_LIMIT_BPM, AT(limits.high_bpm)},
};
/* clang-format on */

const char *const part_origin_names[] = {"default", "config", "set", NULL};

struct prescription prescription_empty(void)
{
    return (struct prescription){NAN, NAN, NAN, NAN, NAN, NAN, {NAN, NAN}};
}

struct prescription prescription_defaults(const struct use_settings *use,
                                          const struct trend_settings *trend)
{
    return (struct prescription){
        .use_h = use->prescribed_h,
        .spo2_low_percent = DEFAULT_SPO2_TARGET_PERCENT,
        .limits = trend->limits,
    };
}

double prescription_get(const struct prescription *prescription, enum prescription_part part)
{
    double value;
    memcpy(&value, (const char *)prescription + part_types[part].offset, sizeof value);
    return value;
}

void prescription_put(struct prescription *prescription, enum prescription_part part, double value)
{
    memcpy((char *)prescription + part_types[part].offset, &value, sizeof value);
}

struct prescription prescription_or(struct prescription first, struct prescription otherwise)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (isnan(prescription_get(&first, part)))
            prescription_put(&first, part, prescription_get(&otherwise, part));
    return first;
}

struct prescription_in_force prescription_resolve(struct prescription set,
                                                  struct prescription configured,
                                                  struct prescription defaults)
{
    struct prescription_in_force in_force = {
        .values = prescription_or(set, prescription_or(configured, defaults))};
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        if (!isnan(prescription_get(&set, part)))
            in_force.origins[part] = PART_SET;
        else if (!isnan(prescription_get(&configured, part)))
            in_force.origins[part] = PART_FROM_CONFIG;
    }
    return in_force;
}

static bool check_part(const struct part_type *type, double value, struct error *error)
{
    if (isnan(value) || (value >= type->min && value <= type->max) || (value == 0 && type->if_zero))
        return true;
    return FAIL(error, "'%s' (%s) must be from %g to %g", type->title, type->key, type->min,
                type->max);
}

bool prescription_check(const struct prescription *prescription, struct error *error)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (!check_part(&part_types[part], prescription_get(prescription, part), error))
            return false;
    if (prescription->flow_l_min == 0 &&
        (prescription->sleep_flow_l_min > 0 || prescription->exertion_flow_l_min > 0))
        return FAIL(error, "a flow in sleep or on exertion needs a flow at rest");
    if (prescription->spo2_high_percent > 0 &&
        prescription->spo2_high_percent <= prescription->spo2_low_percent)
        return FAIL(error, "the SpO2 upper limit must be above the SpO2 target");
    if (prescription->limits.low_bpm >= prescription->limits.high_bpm)
        return FAIL(error, "the low limit must be under the high limit");
    return true;
}

bool prescription_flow_range(const struct prescription *prescription, double *least_l_min,
                             double *most_l_min)
{
    *least_l_min = *most_l_min = prescription->flow_l_min;
    for (enum prescription_part part = PART_SLEEP_FLOW; part <= PART_EXERTION_FLOW; part++) {
        double flow_l_min = prescription_get(prescription, part);
        if (flow_l_min > 0) {
            *least_l_min = fmin(*least_l_min, flow_l_min);
            *most_l_min = fmax(*most_l_min, flow_l_min);
        }
    }
    return prescription->flow_l_min > 0;
}
