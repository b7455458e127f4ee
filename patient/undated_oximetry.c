#include "patient/undated_oximetry.h"

#include <math.h>

#include "base/memory.h"
#include "patient/oximetry_alerts.h"
#include "patient/slot_oximetry.h"

/* The boots are laid end to end, each moment at the latest time that it can have had. */
struct undated_limits {
    struct prescription prescription;
    bool gives_oxygen;
    struct trace traces[SIGNAL_COUNT], use;
    struct oximetry_finding worst[OXIMETRY_LIMITS];
};

static void judge(struct undated_limits *limits, int64_t now_s)
{
    for (enum oximetry_limit limit = 0; limit < OXIMETRY_LIMITS; limit++) {
        const struct oximetry_limit_type *type = &oximetry_limit_types[limit];
        struct oximetry_finding *worst = &limits->worst[limit];
        struct oximetry_finding finding =
            oximetry_limit_judge(limit, &limits->prescription, &limits->traces[type->signal],
                                 limits->gives_oxygen ? &limits->use : NULL, now_s);
        bool is_worse = worst->hours.state != SUSTAINED_BEYOND ||
                        (finding.hours.median < worst->hours.median) == (type->side == LIMIT_UNDER);
        if (finding.hours.state == SUSTAINED_BEYOND && is_worse)
            *worst = finding;
    }
}

static void add_boot(struct undated_limits *limits, struct store *store,
                     const struct undated_boot *boot)
{
    size_t count, phase_count, at = 0;
    AUTO(free)
    struct undated_oximetry *minutes = store_undated_oximetry(store, boot->number, &count);
    if (count == 0)
        return;
    AUTO(free) struct phase *phases = store_undated_phases(store, boot->number, &phase_count);
    for (size_t i = 0; i < count; i++) {
        for (; at < phase_count && phases[at].start_s < minutes[i].end_s; at++)
            if (phases[at].state == THERAPY_IN_USE)
                trace_add(&limits->use, undated_latest_s(boot, phases[at].start_s),
                          phases[at].duration_s, NAN);
        double time_s = undated_latest_s(boot, minutes[i].end_s);
        slot_oximetry_trace(limits->traces, &minutes[i].tally, time_s);
        if (i + 1 == count ||
            floor(minutes[i + 1].end_s / TRACE_STEP_S) > floor(minutes[i].end_s / TRACE_STEP_S))
            judge(limits, llround(time_s));
    }
}

void undated_oximetry_judge(struct transaction *work, const struct undated_boot *boots,
                            size_t count)
{
    AUTO(free) struct undated_limits *limits = memory_new(1, sizeof *limits);
    limits->prescription = patient_prescription(work->patient).values;
    limits->gives_oxygen = work->settings->gives_oxygen;
    for (size_t i = 0; i < count; i++)
        add_boot(limits, work->store, &boots[i]);
    for (enum oximetry_limit limit = 0; limit < OXIMETRY_LIMITS; limit++) {
        struct oximetry_finding *worst = &limits->worst[limit];
        worst->is_undated = true;
        worst->not_before_s = boots[0].not_before_s;
        if (worst->hours.state == SUSTAINED_BEYOND)
            oximetry_alerts_write(work, worst);
    }
}
