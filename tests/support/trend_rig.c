#include "tests/support/trend_rig.h"

#include "base/civil.h"

struct trend_rig rig;

void rig_start(void)
{
    rig = (struct trend_rig){.today = civil_day((struct civil_date){2026, 1, 1})};
    struct trend_settings settings = trend_settings_defaults();
    trend_init(&rig.trend, &settings);
}

struct verdict rig_judge(enum slot_kind kind, double rate_bpm)
{
    struct verdict verdict =
        trend_evaluate(&rig.trend, (struct slot_id){rig.today, kind}, rate_bpm);
    rig.events[verdict.event]++;
    if (!isnan(rate_bpm))
        rig.last = verdict;
    if (verdict.event != EPISODE_NO_CHANGE)
        rig.last_event = verdict;
    return verdict;
}

struct verdict rig_slots(int days, double night, double day, double evening)
{
    const double rises_percent[SLOT_KINDS] = {night, day, evening};
    for (int i = 0; i < days; i++, rig.today++)
        for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
            if (!isnan(rises_percent[kind]))
                rig_judge(kind, USUAL_BPM * (1 + rises_percent[kind] / 100));
    return rig.last;
}

struct verdict rig_days(int days, double rise_percent)
{
    return rig_slots(days, rise_percent, rise_percent, rise_percent);
}

struct verdict rig_nights(int days, double rise_percent)
{
    return rig_slots(days, rise_percent, NAN, NAN);
}
