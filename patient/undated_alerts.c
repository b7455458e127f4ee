#include "patient/undated_alerts.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "patient/notices.h"
#include "patient/queue.h"
#include "storage/findings.h"
#include "trend/history.h"
#include "trend/limits.h"
#include "uplink/message/news.h"

/* A stretch stands in for a slot. It ends after as long, or with a boot that gave enough rates. */
static const double STRETCH_S = 8 * HOUR_S;
static const double ENOUGH_ALONE_S = 2 * HOUR_S;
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
    if (list->open.measured_s >= ENOUGH_ALONE_S)
        end_stretch(list);
}

/* What is usual in the slots that have a baseline. An undated rate may be from any of them. */
struct usual_slots {
    double thresholds_bpm[SLOT_KINDS]; /* lowest first */
    size_t count;
    double highest_baseline_bpm; /* NAN if there is none */
};

static struct usual_slots usual_slots_of(const struct transaction *work)
{
    int32_t day = work->patient->open.slot.id.day;
    size_t count;
    AUTO(free)
    struct verdict *verdicts = store_verdicts(work->store, day - TREND_HISTORY_DAYS, day, &count);
    struct usual_slots usual = {.highest_baseline_bpm = NAN};
    bool seen[SLOT_KINDS] = {false};
    for (size_t i = count; i > 0; i--) {
        const struct verdict *verdict = &verdicts[i - 1];
        if (seen[verdict->id.kind] || isnan(verdict->threshold_bpm) || isnan(verdict->rate_bpm))
            continue;
        seen[verdict->id.kind] = true;
        usual.thresholds_bpm[usual.count++] = verdict->threshold_bpm;
        usual.highest_baseline_bpm = fmax(usual.highest_baseline_bpm, verdict->baseline_bpm);
    }
    stats_sort(usual.thresholds_bpm, usual.count);
    return usual;
}

/*
 * If the stretches that end with `last` show a rise, gives the one to tell of; else NULL. They do
 * if two are above the range of every slot, or if one for each slot is above a range of its own,
 * the lowest rate taken with the lowest range.
 */
static const struct undated_stretch *rise_ending_with(const struct usual_slots *usual,
                                                      const struct undated_stretch *stretches,
                                                      size_t last)
{
    if (usual->count == 0 || last == 0)
        return NULL;
    const struct undated_stretch *highest = &stretches[last];
    double top_bpm = usual->thresholds_bpm[usual->count - 1];
    if (highest->rate_bpm >= top_bpm && stretches[last - 1].rate_bpm >= top_bpm)
        return highest;
    if (usual->count < 2 || last + 1 < usual->count)
        return NULL;
    double rates_bpm[SLOT_KINDS];
    for (size_t i = 0; i < usual->count; i++) {
        rates_bpm[i] = stretches[last - i].rate_bpm;
        highest = rates_bpm[i] > highest->rate_bpm ? &stretches[last - i] : highest;
    }
    stats_sort(rates_bpm, usual->count);
    for (size_t i = 0; i < usual->count; i++)
        if (rates_bpm[i] < usual->thresholds_bpm[i])
            return NULL;
    return highest;
}

/* No later slot can bear an undated rate out, so a long stretch beyond a limit is enough. */
static double limit_passed_bpm(const struct rate_limits *limits,
                               const struct undated_stretch *stretch)
{
    if (stretch->measured_s < ENOUGH_ALONE_S)
        return NAN;
    if (limits_passed(limits, EPISODE_LOW, stretch->rate_bpm))
        return limits->low_bpm;
    return limits_passed(limits, EPISODE_HIGH, stretch->rate_bpm) ? limits->high_bpm : NAN;
}

/* Of the latest stretch that calls for one. */
static void queue_alert(struct transaction *work, const struct usual_slots *usual,
                        const struct stretch_list *list)
{
    struct rate_limits limits = store_limits(work->store, work->settings->trend->limits);
    for (size_t i = list->count; i-- > 0;) {
        double limit_bpm = limit_passed_bpm(&limits, &list->items[i]);
        const struct undated_stretch *told =
            isnan(limit_bpm) ? rise_ending_with(usual, list->items, i) : &list->items[i];
        if (told) {
            struct news news = news_of_undated_rate(&work->sender, told, limit_bpm);
            notices_tell(work, &news);
            return;
        }
    }
}

void undated_alerts_queue(struct transaction *work, const struct undated_boot *boots, size_t count)
{
    struct usual_slots usual = usual_slots_of(work);
    struct stretch_list list = {.open.usual_bpm = usual.highest_baseline_bpm};
    for (size_t i = 0; i < count; i++)
        add_boot(&list, work->store, &boots[i]);
    end_stretch(&list);
    queue_alert(work, &usual, &list);
    if (list.count > 0)
        queue_message(work, message_undated_rates(&work->sender, list.items, list.count));
    free(list.items);
    free(list.rates_bpm);
}
