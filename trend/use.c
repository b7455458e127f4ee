#include "trend/use.h"

#include <math.h>

#include "base/civil.h"
#include "base/stats.h"

const char *const use_kind_names[] = {"as_usual", "low", "fell", "rose", NULL};

/* Allows for a day's coughing, talking and restarts, yet is less than a sharp change. */
static const double MAX_UNKNOWN_H = 3;

/* A day with less has no use: a few phases can pass for breathing with nobody there. */
static const double MIN_USE_H = 0.5;

enum {
    /* The habit is that of six weeks. */
    HABIT_DAYS = 42,
    /* A creep is judged between two fortnights, each of which has every day of the week twice. */
    FORTNIGHT_DAYS = 14,
    /* A habit shows once each day of the week has been seen. */
    MIN_USUAL_DAYS = 7,
    /* By then a change fills most of the habit, so it cannot be reported a second time. */
    NEW_HABIT_DAYS = 28,
    /* A run of days may skip this many in a row that could lie on either side of the limit. */
    MAX_SKIPPED_DAYS = 3,
};

static double unknown_s_of(const struct slot *slot)
{
    return slot_unobserved_s(slot) + slot->state_s[THERAPY_UNUSABLE];
}

double use_slot_hours(const struct slot *slot)
{
    double allowed_s = (double)(slot->end_s - slot->start_s) * MAX_UNKNOWN_H / 24;
    return unknown_s_of(slot) <= allowed_s ? slot->state_s[THERAPY_IN_USE] / HOUR_S : NAN;
}

struct use_day use_day_of(int32_t day, const struct slot *slots, size_t count)
{
    double used_s = 0;
    double unknown_s = (double)(SLOT_KINDS - (int)count) * DAY_S / SLOT_KINDS;
    for (size_t i = 0; i < count; i++) {
        used_s += slots[i].state_s[THERAPY_IN_USE];
        unknown_s += unknown_s_of(&slots[i]);
    }
    return (struct use_day){day, used_s / HOUR_S, unknown_s / HOUR_S};
}

struct use_day use_next_day(const struct slot *slots, size_t count, size_t *next)
{
    size_t first = *next;
    while (*next < count && slots[*next].id.day == slots[first].id.day)
        ++*next;
    return use_day_of(slots[first].id.day, slots + first, *next - first);
}

double use_hours(const struct use_day *day)
{
    return day->unknown_h <= MAX_UNKNOWN_H ? day->used_h : NAN;
}

struct use_history {
    const struct use_day *days;
    size_t count;
    int32_t today;
    int run_days; /* how many make a run */
    double low_h;
};

struct day_run {
    bool found;
    int32_t first_day;
    double mean_h;
};

/* Whether the latest days, today among them, were surely from low_h to under high_h. */
static struct day_run run_between(const struct use_history *history, double low_h, double high_h)
{
    struct day_run run = {.first_day = history->today};
    int days = 0;
    for (size_t at = history->count; at > 0 && days < history->run_days; at--) {
        const struct use_day *day = &history->days[at - 1];
        double most_h = day->used_h + day->unknown_h;
        if (most_h < low_h || day->used_h >= high_h ||
            run.first_day - day->day > MAX_SKIPPED_DAYS + 1 ||
            history->today - day->day >= HABIT_DAYS)
            break;
        if (day->used_h >= low_h && most_h < high_h) {
            days++;
            run.first_day = day->day;
            run.mean_h += day->used_h / history->run_days;
        } else if (days == 0) {
            break;
        }
    }
    run.found = days == history->run_days;
    return run;
}

/* The median of the first `most` days between two dates that were known and not low. */
static double median_hours(const struct use_history *history, int32_t first_day, int32_t last_day,
                           size_t most)
{
    double hours[HABIT_DAYS];
    size_t count = 0;
    for (size_t at = 0; at < history->count && count < most; at++) {
        const struct use_day *day = &history->days[at];
        if (day->day >= first_day && day->day <= last_day && use_hours(day) >= history->low_h)
            hours[count++] = day->used_h;
    }
    return count < MIN_USUAL_DAYS ? NAN : stats_median(hours, count);
}

/*
 * The median of the earlier days that were not low. Days before a spell of low use are left out, so
 * that the return from it is not reported as a sharp change.
 */
static double usual_hours(const struct use_history *history, const struct use_spell *spell)
{
    int32_t from_day = history->today - HABIT_DAYS + 1;
    if (spell->kind == USE_LOW && spell->since_day > from_day)
        from_day = spell->since_day;
    return median_hours(history, from_day, history->today - history->run_days, HABIT_DAYS);
}

/*
 * The habit follows a creep. This is the first fortnight since the last notice ended, if the latest
 * fortnight is a whole change from it; else NAN.
 */
static double hours_before_creep(const struct use_settings *settings,
                                 const struct use_history *history, const struct use_spell *spell)
{
    int32_t latest_day = history->today - FORTNIGHT_DAYS + 1;
    int32_t first_day = (int32_t)fmax(spell->settled_day, history->today - USE_HISTORY_DAYS + 1);
    double first_h = median_hours(history, first_day, latest_day - 1, FORTNIGHT_DAYS);
    double latest_h = median_hours(history, latest_day, history->today, FORTNIGHT_DAYS);
    return fabs(latest_h - first_h) >= settings->change_h ? first_h : NAN;
}

static struct use_verdict begin(struct use_spell *spell, enum use_kind kind, struct day_run run,
                                double usual_h)
{
    enum episode_event event = spell->open ? EPISODE_ESCALATED : EPISODE_OPENED;
    if (!spell->open)
        *spell = (struct use_spell){.open = true, .since_day = run.first_day, .usual_h = usual_h};
    spell->kind = kind;
    spell->level++;
    return (struct use_verdict){event, OUTCOME_NONE, run.mean_h, run.first_day};
}

static struct use_verdict end(struct use_spell *spell, enum episode_outcome outcome,
                              struct day_run run)
{
    spell->open = false;
    spell->settled_day = run.first_day;
    return (struct use_verdict){EPISODE_RESOLVED, outcome, run.mean_h, run.first_day};
}

static const struct use_verdict NO_NEWS = {.recent_h = NAN};

static struct use_verdict look_for_change(const struct use_settings *settings,
                                          const struct use_history *history,
                                          struct use_spell *spell, double usual_h)
{
    if (isnan(usual_h))
        return NO_NEWS;
    struct day_run fell = run_between(history, 0, usual_h - settings->change_h);
    if (fell.found)
        return begin(spell, USE_FELL, fell, usual_h);
    struct day_run rose = run_between(history, usual_h + settings->change_h, INFINITY);
    return rose.found ? begin(spell, USE_ROSE, rose, usual_h) : NO_NEWS;
}

static struct use_verdict follow_change(const struct use_settings *settings,
                                        const struct use_history *history, struct use_spell *spell)
{
    struct day_run fell = run_between(history, 0, spell->usual_h - settings->change_h);
    if (spell->kind == USE_ROSE && fell.found)
        return begin(spell, USE_FELL, fell, spell->usual_h);
    /* Half way back, so that hours which hover at the limit give one notice. */
    double margin_h = settings->change_h / 2;
    struct day_run back =
        spell->kind == USE_FELL
            ? run_between(history, spell->usual_h - margin_h, INFINITY)
            : run_between(history, spell->usual_h - settings->change_h, spell->usual_h + margin_h);
    if (back.found)
        return end(spell, OUTCOME_RECOVERED, back);
    double usual_h = usual_hours(history, spell);
    struct day_run habit = run_between(history, usual_h - margin_h, usual_h + margin_h);
    if (history->today - spell->since_day >= NEW_HABIT_DAYS && habit.found)
        return end(spell, OUTCOME_NEW_BASELINE, habit);
    return NO_NEWS;
}

static struct use_verdict follow_hours(const struct use_settings *settings,
                                       const struct use_history *history, struct use_spell *spell)
{
    if (spell->open && spell->kind == USE_LOW) {
        /* Half way up to the prescription, so that hours near the limit give one notice. */
        struct day_run back =
            run_between(history, (history->low_h + settings->prescribed_h) / 2, INFINITY);
        return back.found ? end(spell, OUTCOME_RECOVERED, back) : NO_NEWS;
    }
    struct day_run low = run_between(history, 0, history->low_h);
    if (low.found)
        return begin(spell, USE_LOW, low, usual_hours(history, spell));
    if (spell->open)
        return follow_change(settings, history, spell);
    struct use_verdict sharp =
        look_for_change(settings, history, spell, usual_hours(history, spell));
    return spell->open ? sharp
                       : look_for_change(settings, history, spell,
                                         hours_before_creep(settings, history, spell));
}

static struct day_run run_without_use(struct use_history history, double break_limit_h)
{
    history.run_days = (int)fmax(history.run_days, ceil(break_limit_h / 24));
    return run_between(&history, 0, MIN_USE_H);
}

struct use_verdict use_evaluate(const struct use_settings *settings, const struct use_day *days,
                                size_t count, double break_limit_h, struct use_spell *spell)
{
    if (count == 0)
        return NO_NEWS;
    const struct use_day *today = &days[count - 1];
    if (today->used_h >= MIN_USE_H)
        spell->is_stopped = false;
    if (spell->open && spell->is_stopped)
        return NO_NEWS;

    double low_h = settings->prescribed_h * settings->low_percent / 100;
    struct use_history history = {days, count, today->day, settings->notice_days, low_h};
    struct day_run unused = run_without_use(history, break_limit_h);
    double usual_h = usual_hours(&history, spell);
    /* With no prescription and no habit of use, there is nothing that could have stopped. */
    if (!unused.found || !(spell->open || low_h > 0 || usual_h >= MIN_USE_H))
        return follow_hours(settings, &history, spell);
    struct use_verdict verdict = begin(spell, low_h > 0 ? USE_LOW : USE_FELL, unused, usual_h);
    spell->is_stopped = true;
    return verdict;
}
