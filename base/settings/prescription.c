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

void prescription_change_put(struct prescription_change *change, enum prescription_part part,
                             double value)
{
    prescription_put(&change->values, part, value);
    change->changes[part] = true;
}

struct prescription_change prescription_change_of_limits(struct rate_limits limits)
{
    struct prescription_change change = {prescription_empty()};
    prescription_change_put(&change, PART_RATE_LOW, limits.low_bpm);
    prescription_change_put(&change, PART_RATE_HIGH, limits.high_bpm);
    return change;
}

struct prescription prescription_changed(struct prescription before,
                                         const struct prescription_change *change)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (change->changes[part])
            prescription_put(&before, part, prescription_get(&change->values, part));
    return before;
}

bool prescription_changes_any(const struct prescription_change *change,
                              enum prescription_part first, enum prescription_part last)
{
    for (enum prescription_part part = first; part <= last; part++)
        if (change->changes[part])
            return true;
    return false;
}

struct use_settings prescription_use(const struct prescription_in_force *in_force,
                                     struct use_settings use)
{
    use.prescribed_h = in_force->values.use_h;
    use.is_default = in_force->origins[PART_USE] == PART_BY_DEFAULT;
    return use;
}

bool prescription_allows(enum prescription_part part, double value)
{
    const struct part_type *type = &part_types[part];
    return (value >= type->min && value <= type->max) || (value == 0 && type->if_zero);
}

bool prescription_check(const struct prescription *prescription, struct error *error)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        const struct part_type *type = &part_types[part];
        double value = prescription_get(prescription, part);
        if (!isnan(value) && !prescription_allows(part, value))
            return FAIL(error, "'%s' (%s) must be from %g to %g", type->title, type->key, type->min,
                        type->max);
    }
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

struct flow_range prescription_flow_range(const struct prescription *prescription)
{
    double rest = prescription->flow_l_min;
    if (!(rest > 0))
        return (struct flow_range){NAN, NAN, NAN};
    double sleep = prescription->sleep_flow_l_min > 0 ? prescription->sleep_flow_l_min : rest;
    double exertion =
        prescription->exertion_flow_l_min > 0 ? prescription->exertion_flow_l_min : rest;
    double most = fmax(rest, sleep);
    return (struct flow_range){fmin(fmin(rest, sleep), exertion), most, fmax(most, exertion)};
}
