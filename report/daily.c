#include "report/daily.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"

const enum chart_colour slot_colours[SLOT_KINDS] = {CHART_BLUE, CHART_ORANGE, CHART_PURPLE};

static double *new_series(size_t days)
{
    double *values = memory_new(days, sizeof *values);
    for (size_t i = 0; i < days; i++)
        values[i] = NAN;
    return values;
}

static void put(struct daily *daily, int series, int32_t day, double value)
{
    if (isnan(value) || day < daily->first_day || (size_t)(day - daily->first_day) >= daily->days)
        return;
    if (!daily->values[series])
        daily->values[series] = new_series(daily->days);
    daily->values[series][day - daily->first_day] = value;
}

struct mean {
    double sum, weight;
};

static void mean_add(struct mean *mean, double value, double weight)
{
    if (isfinite(value) && weight > 0)
        *mean = (struct mean){mean->sum + value * weight, mean->weight + weight};
}

static double mean_of(struct mean mean)
{
    return mean.weight > 0 ? mean.sum / mean.weight : NAN;
}

static void add_verdicts(struct daily *daily, const struct timeline *shown)
{
    bool running = false;
    for (size_t i = 0; i < shown->verdict_count; i++) {
        const struct verdict *verdict = &shown->verdicts[i];
        int32_t day = verdict->id.day;
        int kind = verdict->id.kind;
        put(daily, DAILY_RATE_BPM + kind, day, verdict->rate_bpm);
        put(daily, DAILY_BASELINE_BPM + kind, day, verdict->baseline_bpm);
        put(daily, DAILY_USUAL_LOW_BPM + kind, day, verdict_floor_bpm(verdict));
        put(daily, DAILY_USUAL_HIGH_BPM + kind, day, verdict->threshold_bpm);
        if (verdict->in_episode && !running)
            daily->episodes[daily->episode_count++] =
                (struct chart_span){"Alert open", day - 0.5, .colour = CHART_RED};
        if (verdict->in_episode)
            daily->episodes[daily->episode_count - 1].to = day + 0.5;
        running = verdict->in_episode && verdict->event != EPISODE_RESOLVED;
    }
    /* Days without a verdict since then have not ended it. */
    if (running && shown->episode.open)
        daily->episodes[daily->episode_count - 1].to = shown->last_day + 0.5;
}

/* From the slots of one day. */
static void add_signal(struct daily *daily, enum signal_id id, const struct slot *slots,
                       size_t count)
{
    const struct signal *signal = &signal_catalogue[id];
    double value = NAN;
    int known = 0;
    for (const struct slot *slot = slots; slot < slots + count; slot++) {
        put(daily, daily_signal(id) + 1 + (int)slot->id.kind, slot->id.day, slot->values[id]);
        double hours = signal->hours_key ? slot->values[signal_find(signal->hours_key)] : 0;
        signal_add_weighted(signal, &value, &known, slot->values[id], hours * HOUR_S);
    }
    put(daily, daily_signal(id), slots->id.day, value);
}

static struct day_hours hours_on(const struct report *report, int32_t day)
{
    if (!report->hours || day < report->shown->first_day || day > report->shown->last_day)
        return (struct day_hours){NAN};
    return report->hours[day - report->shown->first_day];
}

static void add_hours(struct daily *daily, const struct report *report)
{
    for (int32_t day = report->shown->first_day; day <= report->shown->last_day; day++) {
        struct day_hours due = hours_on(report, day);
        if (due.hours > 0)
            put(daily, due.is_default ? DAILY_DEFAULT_H : DAILY_PRESCRIBED_H, day, due.hours);
    }
}

static void add_slots(struct daily *daily, const struct report *report)
{
    const struct timeline *shown = report->shown;
    for (size_t first = 0, next = 0; first < shown->slot_count; first = next) {
        struct use_day use = use_next_day(shown->slots, shown->slot_count, &next);
        double low_h = hours_on(report, use.day).hours * report->use->low_percent / 100;
        if (!isnan(use_hours(&use)))
            put(daily, use.used_h < low_h ? DAILY_LOW_USE_H : DAILY_USE_H, use.day, use.used_h);
        else if (use.used_h > 0)
            put(daily, DAILY_PARTIAL_USE_H, use.day, use.used_h);
        for (int id = 0; id < SIGNAL_COUNT; id++)
            add_signal(daily, id, &shown->slots[first], next - first);
    }
}

/* Nights run from noon to noon, and have the date of their morning as the night slot does. */
static int32_t morning_of(const struct pap_report *night)
{
    int clock_s;
    int32_t day = civil_local_day(llround(night->start_s), &clock_s);
    return day + (clock_s >= DAY_S / 2);
}

/* A restart of the daemon leaves a night in several parts. */
static void add_nights(struct daily *daily, const struct timeline *shown)
{
    for (size_t i = 0; i < shown->night_count;) {
        int32_t day = morning_of(&shown->nights[i]);
        struct mean ahi = {0}, leak = {0};
        for (; i < shown->night_count && morning_of(&shown->nights[i]) == day; i++) {
            const struct pap_report *part = &shown->nights[i];
            double hours = part->observed_s / HOUR_S;
            mean_add(&ahi, (part->apneas + part->hypopneas) / hours, hours);
            mean_add(&leak, part->leak_l_s * MINUTE_S, hours);
        }
        put(daily, DAILY_NIGHT_H, day, ahi.weight);
        put(daily, DAILY_AHI, day, mean_of(ahi));
        put(daily, DAILY_LEAK_L_MIN, day, mean_of(leak));
    }
}

/* Of several on one date, the last that gave a result. */
static void add_shutter_tests(struct daily *daily, const struct timeline *shown)
{
    for (size_t i = 0; i < shown->shutter_test_count; i++) {
        const struct shutter_test *test = &shown->shutter_tests[i];
        int32_t day = civil_local_day(test->time_s, NULL);
        if (isnan(test->resistance_intercept_pa_s_l))
            continue;
        put(daily, DAILY_RESISTANCE_PA_S_L, day, test->resistance_intercept_pa_s_l);
        put(daily, DAILY_COMPLIANCE_ML_KPA, day, test->compliance_l_pa * 1e6);
    }
}

struct daily daily_of(const struct report *report)
{
    const struct timeline *shown = report->shown;
    struct daily daily = {shown->first_day, (size_t)(shown->last_day - shown->first_day) + 1};
    daily.unknown = new_series(daily.days);
    daily.episodes = memory_new(shown->verdict_count, sizeof *daily.episodes);
    add_verdicts(&daily, shown);
    add_hours(&daily, report);
    add_slots(&daily, report);
    add_nights(&daily, shown);
    add_shutter_tests(&daily, shown);
    return daily;
}

void daily_finish(struct daily *daily)
{
    for (int series = 0; series < DAILY_SERIES; series++)
        free(daily->values[series]);
    free(daily->unknown);
    free(daily->episodes);
}

const double *daily_values(const struct daily *daily, int series)
{
    return daily->values[series] ? daily->values[series] : daily->unknown;
}

struct daily_value daily_last(const struct daily *daily, int series)
{
    const double *values = daily_values(daily, series);
    size_t at = daily->days - 1;
    while (at > 0 && isnan(values[at]))
        at--;
    return (struct daily_value){values[at], daily->first_day + (int32_t)at};
}

bool daily_has(const struct daily *daily, int series)
{
    return daily->values[series];
}

struct chart_series daily_series(const struct daily *daily, int series, const char *label,
                                 enum chart_style style, enum chart_colour colour)
{
    if (!daily_has(daily, series)) /* it gets no place in the legend */
        return (struct chart_series){0};
    return (struct chart_series){
        label, style, colour, daily->days, daily_values(daily, series), .x_start = daily->first_day,
    };
}

struct chart daily_chart(const struct daily *daily, const char *title, const char *unit)
{
    double left = daily->first_day - 0.5;
    return (struct chart){title, unit, .x = {CHART_DATE, left, left + (double)daily->days}};
}
