#include "trend/combined.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "trend/oximetry_limits.h"

/*
 * A spread is never under the least here, which is about that of a steady sleeper. SpO2 weighs
 * more, since pulse and rate rise together in people who are well, and it moves with neither.
 */
static const struct {
    double worse;        /* 1 if a rise is worse, and -1 if a fall is */
    double least_spread; /* in the sign's unit */
    double weight;       /* in the level */
} VITAL_RULES[VITALS] = {
    [VITAL_SPO2] = {-1, 0.8, 1.25},
    [VITAL_PULSE] = {1, 4, 1},
    [VITAL_RATE] = {1, 0.8, 1},
};

/* All in spreads. One day counts up to the first, so that a bad reading opens nothing. */
static const double MOST_SPREADS = 3;
static const double ALERT_LEVEL = 3;
/* SpO2 or the rate must be this much worse by itself, so that a pulse alone opens nothing. */
static const double LEADING_SPREADS = 1.5;
/* Added to the last two for each other slot that is judged, as each is a further chance. */
static const double SPREADS_PER_SLOT = 0.2;
/* From this level a day has a part in a change, and under it the last days have settled. */
static const double CHANGED_LEVEL = 1;

/* A further fall of SpO2 that is news. It is what an oximeter can be trusted to show. */
static const double ESCALATION_POINTS = 2;

/* Of the usual valid time. A shorter reading is mostly of lying awake, and so not comparable. */
static const double LEAST_WORN_SHARE = 0.25;

/* As for the rate's baseline. */
static const double TRIMMED_SHARE = 0.2;

/* A normal distribution's SD over its mean distance, which odd days move less. */
static const double SD_PER_MEAN_DISTANCE = 1.25;

enum {
    RECENT_VALUES = 3, /* that are averaged, today's among them */
    LEAST_RECENT_VALUES = 2,
    RECENT_SPAN_DAYS = 5,
};

/* What the rule says of a slot, before the rate is judged. */
struct judgement {
    struct combined_verdict verdict;
    bool has_finding; /* the rule holds, or the episode must wait for SpO2 and pulse to recover */
    struct outside_finding finding;
};

/* What is usual in one slot. It is NAN for a sign with too few days. */
struct usual_vitals {
    double values[VITALS], spreads[VITALS];
    double least_h;
};

static double value_on(const struct vital_day *day, enum vital vital, double least_h)
{
    return vital != VITAL_RATE && day->oximetry_h < least_h ? NAN : day->values[vital];
}

/* The last baseline_days values before the window and outside episodes. VITALS gives the hours. */
static size_t collect(double *values, const struct vital_history *history, enum vital vital,
                      double least_h, const struct trend_settings *settings, int32_t today)
{
    size_t count = 0;
    for (size_t at = history->count; at > 0 && count < (size_t)settings->baseline_days; at--) {
        const struct vital_day *day = &history->days[at - 1];
        values[count] = vital == VITALS ? day->oximetry_h : value_on(day, vital, least_h);
        count +=
            day->day < window_start(settings, today) && !day->in_episode && !isnan(values[count]);
    }
    return count;
}

static struct usual_vitals usual_in(const struct vital_history *history,
                                    const struct trend_settings *settings, int32_t today)
{
    double values[TREND_MAX_BASELINE_DAYS];
    size_t count = collect(values, history, VITALS, 0, settings, today);
    struct usual_vitals usual = {.least_h = LEAST_WORN_SHARE * stats_median(values, count)};
    for (enum vital vital = 0; vital < VITALS; vital++) {
        count = collect(values, history, vital, usual.least_h, settings, today);
        stats_sort(values, count);
        size_t trimmed = (size_t)lround(TRIMMED_SHARE * (double)count);
        usual.values[vital] = count < (size_t)settings->min_baseline_days
                                  ? NAN
                                  : stats_mean(values + trimmed, count - 2 * trimmed);
        for (size_t i = 0; i < count; i++)
            values[i] = fabs(values[i] - usual.values[vital]);
        usual.spreads[vital] =
            fmax(SD_PER_MEAN_DISTANCE * stats_mean(values, count), VITAL_RULES[vital].least_spread);
    }
    return usual;
}

/* How much worse than usual some days are. A sign that cannot be judged is NAN. */
struct change {
    double spreads[VITALS];
    double level; /* their weighted sum; NAN without SpO2 */
    double fall_points;
};

/* Of the last `most` values of each sign up to a day, if there are `least` in the span. */
static struct change change_to(const struct vital_history *history, size_t last,
                               const struct usual_vitals *usual, size_t least, size_t most)
{
    struct change change = {0};
    for (enum vital vital = 0; vital < VITALS; vital++) {
        double worse_by[RECENT_VALUES], spreads[RECENT_VALUES];
        size_t count = 0;
        for (size_t at = last + 1; at > 0 && count < most; at--) {
            const struct vital_day *day = &history->days[at - 1];
            if (history->days[last].day - day->day >= (most > 1 ? RECENT_SPAN_DAYS : 1))
                break;
            worse_by[count] = VITAL_RULES[vital].worse *
                              (value_on(day, vital, usual->least_h) - usual->values[vital]);
            spreads[count] =
                stats_clamp(worse_by[count] / usual->spreads[vital], -MOST_SPREADS, MOST_SPREADS);
            count += !isnan(worse_by[count]);
        }
        change.spreads[vital] = count < least ? NAN : stats_mean(spreads, count);
        if (vital == VITAL_SPO2)
            change.fall_points = stats_mean(worse_by, count);
        if (vital == VITAL_SPO2 || count >= least)
            change.level += VITAL_RULES[vital].weight * change.spreads[vital];
    }
    return change;
}

static struct change change_on(const struct vital_history *history, size_t at,
                               const struct usual_vitals *usual)
{
    return change_to(history, at, usual, 1, 1);
}

/* The first of the days in a row that have a part in the change. Days unjudged are passed over. */
static int32_t first_changed_day(const struct vital_history *history,
                                 const struct usual_vitals *usual)
{
    int32_t first_day = history->days[history->count - 1].day;
    for (size_t at = history->count; at > 0; at--) {
        double level = change_on(history, at - 1, usual).level;
        if (level < CHANGED_LEVEL || first_day - history->days[at - 1].day >= RECENT_SPAN_DAYS)
            break;
        if (!isnan(level))
            first_day = history->days[at - 1].day;
    }
    return first_day;
}

static void drop_days_before(struct vital_history *history, int32_t first_day)
{
    size_t dropped = 0;
    while (dropped < history->count && history->days[dropped].day < first_day)
        dropped++;
    history->count -= dropped;
    memmove(history->days, history->days + dropped, history->count * sizeof *history->days);
}

static void add_day(struct combined *combined, const struct slot *slot, const double *values)
{
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        drop_days_before(&combined->histories[kind], slot->id.day - TREND_HISTORY_DAYS + 1);
    struct vital_history *history = &combined->histories[slot->id.kind];
    history->days[history->count++] = (struct vital_day){
        slot->id.day,
        {(float)values[VITAL_SPO2], (float)values[VITAL_PULSE], (float)values[VITAL_RATE]},
        (float)slot->values[SIGNAL_OXIMETRY_HOURS],
    };
}

static int count_other_slots(const struct combined *combined, struct slot_id id)
{
    int slots = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct vital_history *history = &combined->histories[kind];
        int values = 0;
        for (size_t at = history->count;
             at > 0 && id.day - history->days[at - 1].day < RECENT_SPAN_DAYS; at--)
            values += !isnan(history->days[at - 1].values[VITAL_SPO2]);
        slots += kind != id.kind && values >= LEAST_RECENT_VALUES;
    }
    return slots;
}

static bool is_worse(const struct change *today, const struct change *recent, int other_slots)
{
    /* A slow pulse, as on a beta blocker, must not outweigh a fall that counts in full each day. */
    if (recent->spreads[VITAL_SPO2] >= MOST_SPREADS)
        return true;
    double extra = SPREADS_PER_SLOT * other_slots;
    return today->level >= ALERT_LEVEL && recent->level >= ALERT_LEVEL + extra &&
           fmax(recent->spreads[VITAL_SPO2], recent->spreads[VITAL_RATE]) >=
               LEADING_SPREADS + extra;
}

static bool is_unusual(const struct change *today, const struct change *recent)
{
    return recent->level >= ALERT_LEVEL ||
           fmax(recent->spreads[VITAL_SPO2], recent->spreads[VITAL_PULSE]) >= LEADING_SPREADS ||
           fmax(today->spreads[VITAL_SPO2], fabs(today->spreads[VITAL_PULSE])) >= MOST_SPREADS;
}

/* The rule holds. It is news after it had settled, or with a fall of SpO2 that was not told. */
static void note_worse(struct combined_part *part, struct outside_finding *finding,
                       const struct change *recent)
{
    if (!part->is_open)
        part->told_fall = NAN;
    finding->is_worse = recent->spreads[VITAL_SPO2] >= LEADING_SPREADS &&
                        !(recent->fall_points < part->told_fall + ESCALATION_POINTS);
    finding->is_worse |= part->is_open && part->is_settled;
    if (!part->is_open || finding->is_worse)
        *part = (struct combined_part){
            .is_open = true,
            .kind = finding->id.kind,
            .told_day = finding->id.day,
            .told_fall = finding->is_worse ? recent->fall_points : part->told_fall,
        };
}

/* Judges the last day of the slot's history. */
static void judge_day(struct combined *combined, const struct trend_settings *settings,
                      struct judgement *judgement)
{
    struct combined_verdict *verdict = &judgement->verdict;
    struct slot_id id = judgement->finding.id;
    const struct vital_history *history = &combined->histories[id.kind];
    struct usual_vitals usual = usual_in(history, settings, id.day);
    verdict->usual_spo2_percent = usual.values[VITAL_SPO2];
    verdict->usual_pulse_bpm = usual.values[VITAL_PULSE];
    struct change today = change_on(history, history->count - 1, &usual);
    struct change recent =
        change_to(history, history->count - 1, &usual, LEAST_RECENT_VALUES, RECENT_VALUES);
    verdict->state = COMBINED_UNJUDGED;
    if (isnan(today.level))
        return;
    verdict->level = recent.level;
    if (is_worse(&today, &recent, count_other_slots(combined, id))) {
        verdict->state = COMBINED_WORSE;
        judgement->finding.since_day = first_changed_day(history, &usual);
        note_worse(&combined->part, &judgement->finding, &recent);
    } else {
        verdict->state = is_unusual(&today, &recent) ? COMBINED_UNUSUAL : COMBINED_USUAL;
    }
    struct combined_part *part = &combined->part;
    if (!part->is_open || part->kind != id.kind || isnan(recent.level))
        return;
    part->is_settled = verdict->state == COMBINED_USUAL &&
                       fmax(recent.level, recent.spreads[VITAL_SPO2]) < CHANGED_LEVEL;
    if (recent.fall_points < part->told_fall)
        part->told_fall = fmax(recent.fall_points, 0);
}

static struct judgement judge(struct combined *combined, const struct trend_settings *settings,
                              const struct slot *slot)
{
    struct judgement judgement = {
        combined_verdict_empty(),
        .finding = {EPISODE_HIGH, RULE_COMBINED, slot->id, NAN, slot->id.day},
    };
    const double values[VITALS] = {slot->values[SIGNAL_SPO2], slot->values[SIGNAL_PULSE],
                                   slot->rate_bpm};
    bool has_reading = !isnan(values[VITAL_SPO2]) || !isnan(values[VITAL_PULSE]);
    combined->has_oximetry |= has_reading;
    if (!combined->has_oximetry)
        return judgement;
    add_day(combined, slot, values);
    struct combined_verdict *verdict = &judgement.verdict;
    if (has_reading) {
        verdict->spo2_percent = values[VITAL_SPO2];
        verdict->pulse_bpm = values[VITAL_PULSE];
        judge_day(combined, settings, &judgement);
    }
    const struct combined_part *part = &combined->part;
    verdict->is_in_episode = part->is_open;
    judgement.has_finding = part->is_open && !part->is_settled &&
                            slot->id.day - part->told_day < settings->new_baseline_days;
    return judgement;
}

/* The episode's last days become what is usual, or its alert would open again at once. */
static void adopt(struct vital_history *history, const struct trend_settings *settings,
                  int32_t today)
{
    drop_days_before(history, window_start(settings, today) - 2 * settings->min_baseline_days);
    for (size_t at = 0; at < history->count; at++)
        history->days[at].in_episode = false;
}

/* An ending without the recovery of SpO2 and pulse is no recovery. */
static void conclude(struct combined *combined, const struct trend_settings *settings,
                     const struct judgement *judgement, struct verdict *verdict)
{
    verdict->combined = judgement->verdict;
    if (!combined->has_oximetry)
        return;
    struct vital_history *history = &combined->histories[verdict->id.kind];
    history->days[history->count - 1].in_episode = verdict->in_episode;
    if (verdict->outcome == OUTCOME_RECOVERED && combined->part.is_open &&
        !combined->part.is_settled)
        verdict->outcome = OUTCOME_OXIMETRY_UNRECOVERED;
    if (verdict->outcome == OUTCOME_OXIMETRY_UNRECOVERED ||
        verdict->outcome == OUTCOME_NEW_BASELINE)
        for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
            adopt(&combined->histories[kind], settings, verdict->id.day);
    if (verdict->event == EPISODE_RESOLVED || !verdict->in_episode)
        combined->part = (struct combined_part){0};
}

struct verdict combined_evaluate(struct combined *combined, struct trend *trend,
                                 const struct slot *slot, const struct prescription *prescription)
{
    struct judgement judgement = judge(combined, &trend->settings, slot);
    if (judgement.verdict.state != COMBINED_WORSE && oximetry_slot_is_beyond(slot, prescription))
        judgement.verdict.state = COMBINED_BEYOND_LIMIT;
    struct verdict raised = {0};
    if (judgement.has_finding)
        raised = trend_raise(trend, &judgement.finding);
    struct verdict verdict = trend_evaluate_slot(trend, slot);
    verdict_take_event(&verdict, &raised);
    conclude(combined, &trend->settings, &judgement, &verdict);
    return verdict;
}

void combined_recall(struct combined *combined, const struct trend_settings *settings,
                     const struct slot *slot, struct verdict verdict)
{
    struct judgement judgement = judge(combined, settings, slot);
    conclude(combined, settings, &judgement, &verdict);
}
