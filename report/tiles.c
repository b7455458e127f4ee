/* The four numbers under the headline. None is shown as good unless the headline is. */
#include "report/status.h"
#include "report/wording.h"

static void judge_rate(struct tile *tile, const struct recent_slot *slot, bool is_stale)
{
    static const struct tile looks[] = {
        [VERDICT_LEARNING] = {TONE_UNKNOWN, .state = "Learning"},
        [VERDICT_NOT_ENOUGH_DATA] = {TONE_UNKNOWN, .state = "Too few days"},
        [VERDICT_STABLE] = {TONE_GOOD, .state = "No rise"},
        [VERDICT_RAISED] = {TONE_ALERT, .state = "Raised"},
        [VERDICT_UNCONFIRMED] = {TONE_WARNING, .state = "High"},
        [VERDICT_BELOW_USUAL] = {TONE_WARNING, .state = "Low"},
        [VERDICT_LOW] = {TONE_ALERT, .state = "Too low"},
    };
    const struct tile *look = &looks[slot->verdict->state];
    tile->is_old = is_stale || !slot->is_current;
    tile->tone = tile->is_old ? TONE_UNKNOWN : look->tone;
    tile->state = tile->is_old ? "Outdated" : look->state;
}

static void fill_rate(struct tile *tile, const struct recent_slot *slot, bool is_stale)
{
    const struct verdict *verdict = slot->verdict;
    tile->unit = "/min";
    tile->state = "No rate";
    if (!verdict)
        return;
    judge_rate(tile, slot, is_stale);
    WRITE(tile->value, "%.1f", to_tenths(verdict->rate_bpm));
    if (!isnan(verdict->baseline_bpm)) {
        long rise_percent = lround(verdict_rise_percent(verdict));
        WRITE(tile->change, "%s%ld%%", rise_percent > 0 ? "+" : "", rise_percent);
        WRITE(tile->against, "usual %.1f", to_tenths(verdict->baseline_bpm));
    }
    WRITE(tile->basis, "%s", words_for_day(verdict->id.day).text);
    if (slot->measured_days < RECENT_DAYS)
        WRITE(tile->basis, "; %d of %d days have a rate", slot->measured_days, RECENT_DAYS);
}

static void fill_use(struct tile *tile, const struct report *report, const struct recent *recent)
{
    const struct use_settings *use = report->use;
    *tile = (struct tile){.title = "Use", .unit = "h/day", .state = "Unknown"};
    if (use->prescribed_h > 0)
        WRITE(tile->against, "prescribed %g", use->prescribed_h);
    if (isnan(recent->use_h))
        return;
    WRITE(tile->value, "%.1f", to_tenths(recent->use_h));
    WRITE(tile->basis, "mean of %d day%s", recent->use_days, recent->use_days == 1 ? "" : "s");
    bool is_low = recent->use_h < use->prescribed_h * use->low_percent / 100;
    tile->state = "";
    tile->is_old = recent->is_stale;
    if (tile->is_old) {
        tile->state = "Outdated";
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
        if (tile->tone == TONE_GOOD && status->tone != TONE_GOOD)
            tile->tone = TONE_UNKNOWN;
    }
    fill_use(&status->tiles[SLOT_KINDS], report, recent);
}
