/* The four numbers under the headline. None is shown as good unless the headline is. */
#include <string.h>

#include "report/status.h"
#include "report/wording.h"

enum {
    USE_DAYS = 7 /* that use is averaged over: each day of the week once */
};

static void set_look(struct tile *tile, const struct recent_slot *slot, bool is_stale)
{
    static const struct tile looks[] = {
        [FOUND_UNUSED] = {TONE_UNKNOWN, .is_old = true, .state = "Outdated"},
        [FOUND_NO_RATE] = {TONE_UNKNOWN, .is_old = true, .state = "No rate since"},
        [FOUND_LEARNING] = {TONE_UNKNOWN, .state = "Learning"},
        [FOUND_TOO_FEW] = {TONE_UNKNOWN, .state = "Too few days"},
        [FOUND_USUAL] = {TONE_GOOD, .state = "In range"},
        [FOUND_HIGH] = {TONE_WARNING, .state = "High"},
        [FOUND_BELOW] = {TONE_WARNING, .state = "Below range"},
        [FOUND_RAISED] = {TONE_ALERT, .state = "Raised"},
        [FOUND_LOW] = {TONE_ALERT, .state = "Too low"},
    };
    const struct tile *look = &looks[is_stale ? FOUND_UNUSED : slot->finding];
    tile->is_old = look->is_old;
    tile->tone = look->tone;
    tile->state = look->state;
}

static void fill_rate(struct tile *tile, const struct recent_slot *slot, bool is_stale)
{
    const struct verdict *verdict = slot->verdict;
    tile->unit = "/min";
    tile->state = "No rate";
    if (!verdict)
        return;
    set_look(tile, slot, is_stale);
    /* Its median is in range, but its hours or its baseline kept it from being stable. */
    if (tile->tone == TONE_GOOD && verdict->state != VERDICT_STABLE)
        tile->state = "Median in range";
    WRITE(tile->value, "%.1f", to_tenths(verdict->rate_bpm));
    if (!isnan(verdict->baseline_bpm)) {
        long rise_percent = lround(verdict_rise_percent(verdict));
        WRITE(tile->change, "%s%ld%%", rise_percent > 0 ? "+" : "", rise_percent);
        WRITE(tile->against, "%s %.1f", words_for_baseline(verdict) + strlen("the "),
              to_tenths(verdict->baseline_bpm));
    }
    WRITE(tile->basis, "%s", words_for_day(verdict->id.day).text);
    if (slot->measured_days < RECENT_DAYS)
        WRITE(tile->basis, "; %d of %d days have a rate", slot->measured_days, RECENT_DAYS);
}

/* The mean of the whole days that were observed, and in `days` how many they are. */
static double mean_use_h(const struct timeline *latest, struct slot_id newest, int *days)
{
    int32_t last_whole_day = newest.day - (newest.kind != SLOT_EVENING);
    double total_h = 0;
    for (size_t next = 0; next < latest->slot_count;) {
        struct use_day day = use_next_day(latest->slots, latest->slot_count, &next);
        int32_t age_days = last_whole_day - day.day;
        if (age_days >= 0 && age_days < USE_DAYS && !isnan(use_hours(&day))) {
            total_h += day.used_h;
            ++*days;
        }
    }
    return *days ? total_h / *days : NAN;
}

static void fill_use(struct tile *tile, const struct report *report, const struct recent *recent)
{
    const struct use_settings *use = report->use;
    *tile = (struct tile){.title = "Use", .unit = "h/day", .state = "Unknown"};
    if (use->prescribed_h > 0)
        WRITE(tile->against, "%s %g", use->is_default ? "default" : "prescribed",
              use->prescribed_h);
    int days = 0;
    double use_h = recent->newest ? mean_use_h(report->latest, recent->newest->id, &days) : NAN;
    if (isnan(use_h))
        return;
    WRITE(tile->value, "%.1f", to_tenths(use_h));
    WRITE(tile->basis, "mean of %d day%s", days, days == 1 ? "" : "s");
    bool is_low = use_h < use->prescribed_h * use->low_percent / 100;
    tile->state = "";
    tile->is_old = recent->is_stale;
    if (tile->is_old) {
        tile->state = "Outdated";
    } else if (report->latest->use_spell.open && report->latest->use_spell.is_stopped) {
        tile->tone = TONE_WARNING;
        tile->state = "Stopped";
    } else if (is_low || report->latest->use_spell.open) {
        tile->tone = TONE_WARNING;
        tile->state = is_low || report->latest->use_spell.kind == USE_LOW ? "Low" : "Changed";
    }
}

void status_add_tiles(struct report_status *status, const struct report *report,
                      const struct recent *recent)
{
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        struct tile *tile = &status->tiles[kind];
        tile->title = slot_titles[kind];
        fill_rate(tile, &recent->slots[kind], recent->is_stale);
        if (tile->tone == TONE_GOOD && status->patient.tone != TONE_GOOD)
            tile->tone = TONE_UNKNOWN;
    }
    fill_use(&status->tiles[SLOT_KINDS], report, recent);
}
