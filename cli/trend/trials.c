#include "cli/trend/trials.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static const double YEAR_DAYS = 365.25;

typedef bool setter(struct trend_settings *settings, const char *value, struct error *error);

static bool set_number(double *number, const char *value, double min, double max,
                       struct error *error)
{
    if (!text_to_number(value, number) || *number < min || *number > max)
        return FAIL(error, "'%s' is not a number from %g to %g", value, min, max);
    return true;
}

static bool set_rule(struct trend_settings *settings, const char *value, struct error *error)
{
    settings->rule = text_choice(value, trend_method_names);
    return settings->rule >= 0 || FAIL(error, "'%s' is not standard or plain", value);
}

static bool set_c_threshold(struct trend_settings *settings, const char *value, struct error *error)
{
    for (int month = 0; month < TREND_MONTHS; month++)
        settings->c_threshold_by_month[month] = NAN;
    return set_number(&settings->c_threshold, value, 0, 1, error);
}

static bool set_rise_percent(struct trend_settings *settings, const char *value,
                             struct error *error)
{
    return set_number(&settings->rise_percent, value, 1, 200, error);
}

static bool set_rise_spreads(struct trend_settings *settings, const char *value,
                             struct error *error)
{
    return set_number(&settings->rise_spreads, value, 0, 10, error);
}

/* Replaces each trial with one for each value in the list. */
static bool multiply(struct trials *trials, const char *option, const char *list, setter *set,
                     struct error *error)
{
    if (!list)
        return true;
    CLEANUP(trials_finish) struct trials before = *trials;
    *trials = (struct trials){.all = memory_new(TRIALS_MAX, sizeof *trials->all)};
    for (size_t i = 0; i < before.count; i++) {
        AUTO(free) char *copy = memory_copy_text(list);
        for (char *rest = copy; rest;) {
            if (trials->count == TRIALS_MAX)
                return FAIL(error, "the lists make more than %d combinations", TRIALS_MAX);
            struct trend_settings *settings = &trials->all[trials->count++].trend.settings;
            *settings = before.all[i].trend.settings;
            if (!set(settings, strsep(&rest, ","), error))
                return FAIL_AT(error, "--%s", option);
        }
    }
    return true;
}

bool trials_init(struct trials *trials, const struct trend_settings *settings,
                 const struct trial_lists *lists, struct error *error)
{
    *trials = (struct trials){.all = memory_new(1, sizeof *trials->all), .count = 1};
    trials->all->trend.settings = *settings;
    return multiply(trials, "rule", lists->rules, set_rule, error) &&
           multiply(trials, "c-threshold", lists->c_thresholds, set_c_threshold, error) &&
           multiply(trials, "rise-percent", lists->rise_percents, set_rise_percent, error) &&
           multiply(trials, "rise-spreads", lists->rise_spreads, set_rise_spreads, error);
}

void trials_finish(struct trials *trials)
{
    free(trials->all);
    *trials = (struct trials){0};
}

void trials_begin_patient(struct trials *trials)
{
    for (struct trial *trial = trials->all; trial < trials->all + trials->count; trial++) {
        struct trend_settings settings = trial->trend.settings;
        trend_init(&trial->trend, &settings);
        trial->trend.accepts_fast_usual = limits_accept_fast_usual(settings.limits);
        trial->combined = (struct combined){0};
        trial->last_day = INT32_MIN;
    }
    trials->trace.count = 0;
}

static void count_event(struct trial *trial, const struct verdict *verdict)
{
    trial->alerts += verdict->event == EPISODE_OPENED;
    trial->sudden_alerts += verdict->event == EPISODE_OPENED && verdict->rule == RULE_SUDDEN;
    trial->escalations += verdict->event == EPISODE_ESCALATED;
}

static void judge_step(struct trial *trial, const struct trace *trace, int64_t now_s)
{
    struct hour_finding finding = hour_rule_judge(&trial->hour_rule, trace, now_s);
    if (finding.outside.rule == RULE_NONE)
        return;
    struct verdict verdict = trend_raise(&trial->trend, &finding.outside);
    count_event(trial, &verdict);
    verdict_take_event(&verdict, &trial->raised);
    trial->raised = verdict;
}

static void judge_hours(struct trials *trials, const struct slot *slot,
                        const struct timed_rate *rates, size_t count)
{
    for (size_t i = 0; i < trials->count; i++)
        trials->all[i].hour_rule = hour_rule_of(&trials->all[i].trend, slot);
    for (const struct timed_rate *rate = rates; rate < rates + count; rate++) {
        trace_add(&trials->trace, (double)rate->start_s, rate->duration_s, rate->rate_bpm);
        if (rate + 1 < rates + count &&
            rate[1].start_s / TRACE_STEP_S == rate->start_s / TRACE_STEP_S)
            continue;
        for (size_t i = 0; i < trials->count; i++)
            judge_step(&trials->all[i], &trials->trace, rate->start_s);
    }
}

static struct verdict judge_slot(struct trial *trial, const struct trace *trace,
                                 const struct slot *slot, const struct prescription *prescription)
{
    struct verdict verdict = combined_evaluate(&trial->combined, &trial->trend, slot, prescription);
    hours_withhold_stable(&verdict, trace, slot->end_s);
    if (!isnan(verdict_rise_percent(&verdict)) && slot->id.day != trial->last_day) {
        trial->last_day = slot->id.day;
        trial->days++;
    }
    count_event(trial, &verdict);
    verdict_take_event(&verdict, &trial->raised);
    trial->raised.event = EPISODE_NO_CHANGE;
    return verdict;
}

struct verdict trials_evaluate(struct trials *trials, const struct history_slot *measured,
                               const struct prescription *prescription)
{
    struct slot slot = measured->span;
    for (size_t i = 0; i < measured->rate_count; i++)
        slot.state_s[THERAPY_IN_USE] += measured->rates[i].duration_s;
    if (measured->rate_count > 0)
        judge_hours(trials, &slot, measured->rates, measured->rate_count);
    for (size_t i = 1; i < trials->count; i++)
        judge_slot(&trials->all[i], &trials->trace, &slot, prescription);
    return judge_slot(trials->all, &trials->trace, &slot, prescription);
}

void trials_print(const struct trials *trials, enum format format)
{
    static const struct column columns[] = {
        {"rule", .width = -8},
        {"c_threshold", .decimals = 3},
        {"rise_percent", .decimals = 1},
        {"rise_spreads", .decimals = 2},
        {"days", .width = 6},
        {.name = "alerts"},
        {.name = "sudden"},
        {.name = "escalations"},
        {"alerts_per_year", .decimals = 2},
        {0},
    };
    struct table table;
    table_init(&table, format, columns);
    for (const struct trial *trial = trials->all; trial < trials->all + trials->count; trial++) {
        const struct trend_settings *settings = &trial->trend.settings;
        table_text(&table, trend_method_names[settings->rule]);
        table_number(&table, settings->c_threshold);
        table_number(&table, settings->rise_percent);
        table_number(&table, settings->rise_spreads);
        table_number(&table, (double)trial->days);
        table_number(&table, (double)trial->alerts);
        table_number(&table, (double)trial->sudden_alerts);
        table_number(&table, (double)trial->escalations);
        table_number(&table, trial->days ? YEAR_DAYS * trial->alerts / trial->days : NAN);
    }
    table_finish(&table);
}
