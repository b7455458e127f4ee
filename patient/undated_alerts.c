#include "patient/undated_alerts.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "patient/queue.h"
#include "storage/findings.h"
#include "trend/history.h"
#include "trend/limits.h"

/* A stretch stands in for a slot. It ends after as long, or with a boot that gave enough rates. */
static const double STRETCH_S = 8 * HOUR_S;
static const double ENOUGH_AT_BOOT_END_S = 2 * HOUR_S;
static const double LEAST_MEASURED_S = 20 * MINUTE_S; /* less gives no rate */

struct stretch_list {
    struct undated_stretch *items;
    size_t count;

    struct undated_stretch open;
    double open_s; /* how long it has lasted, with or without rates */
    double *rates_bpm;
    size_t rates;
};

static void end_stretch(struct stretch_list *list)
{
    if (list->open.measured_s >= LEAST_MEASURED_S) {
        list->open.rate_bpm = stats_median(list->rates_bpm, list->rates);
        list->items = memory_resize(list->items, list->count + 1, sizeof *list->items);
        list->items[list->count++] = list->open;
    }
    list->open.measured_s = list->open_s = 0;
    list->rates = 0;
}

static void add_boot(struct stretch_list *list, struct store *store,
                     const struct undated_boot *boot)
{
    size_t count;
    AUTO(free) struct phase *phases = store_undated_phases(store, boot->number, &count);
    list->rates_bpm = memory_resize(list->rates_bpm, list->rates + count + 1, sizeof(double));
    for (const struct phase *phase = phases; phase < phases + count; phase++) {
        if (!isnan(phase->rate_bpm)) {
            if (list->rates == 0)
                list->open.not_before_s = undated_earliest_s(boot, phase->start_s);
            list->open.not_after_s = undated_latest_s(boot, phase->start_s + phase->duration_s);
            list->open.measured_s += phase->duration_s;
            list->rates_bpm[list->rates++] = phase->rate_bpm;
        }
        list->open_s += list->rates > 0 ? phase->duration_s : 0;
        if (list->open_s >= STRETCH_S)
            end_stretch(list);
    }
    if (list->open.measured_s >= ENOUGH_AT_BOOT_END_S)
        end_stretch(list);
}

/* The slot of an undated rate is unknown, so it is compared with the one whose range is highest. */
static struct verdict highest_usual(const struct transaction *work)
{
    int32_t day = work->patient->open.slot.id.day;
    size_t count;
    AUTO(free)
    struct verdict *verdicts = store_verdicts(work->store, day - TREND_HISTORY_DAYS, day, &count);
    struct verdict highest = {.baseline_bpm = NAN, .threshold_bpm = NAN};
    bool seen[SLOT_KINDS] = {false};
    for (size_t i = count; i > 0; i--) {
        const struct verdict *verdict = &verdicts[i - 1];
        if (seen[verdict->id.kind] || isnan(verdict->threshold_bpm))
            continue;
        seen[verdict->id.kind] = true;
        if (isnan(highest.threshold_bpm) || verdict->threshold_bpm > highest.threshold_bpm)
            highest = *verdict;
    }
    return highest;
}

/* The kind of episode that a rate points to, or EPISODE_KINDS for none. */
static enum episode_kind side_of(const struct rate_limits *limits, const struct verdict *usual,
                                 double rate_bpm)
{
    if (limits_passed(limits, EPISODE_LOW, rate_bpm))
        return EPISODE_LOW;
    bool is_high =
        rate_bpm >= usual->threshold_bpm || limits_passed(limits, EPISODE_HIGH, rate_bpm);
    return is_high ? EPISODE_HIGH : EPISODE_KINDS;
}

void undated_alerts_queue(struct transaction *work, const struct undated_boot *boots, size_t count)
{
    struct verdict usual = highest_usual(work);
    struct rate_limits limits = store_limits(work->store, work->settings->trend->limits);
    struct stretch_list list = {.open.usual_bpm = usual.baseline_bpm};
    for (size_t i = 0; i < count; i++)
        add_boot(&list, work->store, &boots[i]);
    end_stretch(&list);

    /* As with dated rates, a second reading must bear the first out. The latest such is told. */
    for (size_t i = list.count; i >= 2; i--) {
        enum episode_kind side = side_of(&limits, &usual, list.items[i - 1].rate_bpm);
        if (side != EPISODE_KINDS && side == side_of(&limits, &usual, list.items[i - 2].rate_bpm)) {
            queue_alarm(work, message_undated_rise(&work->sender, &list.items[i - 1]));
            break;
        }
    }
    if (list.count > 0)
        queue_message(work, message_undated_rates(&work->sender, list.items, list.count));
    free(list.items);
    free(list.rates_bpm);
}
