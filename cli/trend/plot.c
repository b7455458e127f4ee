#include "cli/trend/plot.h"

#include <math.h>

#include "base/memory.h"
#include "report/chart/chart.h"
#include "report/chart/document.h"

/* What one slot's chart borrows. */
struct panel {
    double rate_bpm[PLOT_DAYS], baseline_bpm[PLOT_DAYS], threshold_bpm[PLOT_DAYS];
    struct chart_marker markers[PLOT_DAYS];
};

static size_t place_of(int32_t day)
{
    return (size_t)((day % PLOT_DAYS + PLOT_DAYS) % PLOT_DAYS);
}

void trend_plot_add(struct trend_plot *plot, const struct verdict *verdict)
{
    struct slot_id id = verdict->id;
    if (!plot->begun)
        plot->first_day = id.day;
    if (id.day - plot->first_day >= PLOT_DAYS)
        plot->first_day = id.day - PLOT_DAYS + 1;
    plot->begun = true;
    plot->last_day = id.day;
    plot->has_slot[id.kind] = true;
    plot->verdicts[place_of(id.day)][id.kind] = *verdict;
}

/* NULL if the history has no row for it. */
static const struct verdict *verdict_at(const struct trend_plot *plot, int32_t day, int kind)
{
    const struct verdict *verdict = &plot->verdicts[place_of(day)][kind];
    return verdict->id.day == day && verdict->rate_bpm != 0 ? verdict : NULL;
}

static size_t find_episodes(const struct trend_plot *plot, struct chart_span *spans)
{
    size_t count = 0;
    bool open = false;
    for (int32_t day = plot->first_day; day <= plot->last_day; day++) {
        for (int kind = 0; kind < SLOT_KINDS; kind++) {
            const struct verdict *verdict = verdict_at(plot, day, kind);
            if (!verdict || !verdict->in_episode)
                continue;
            if (!open)
                spans[count++] = (struct chart_span){"Episode", day - 0.5, 0, CHART_ORANGE};
            spans[count - 1].to = day + 0.5;
            open = verdict->event != EPISODE_RESOLVED;
        }
    }
    return count;
}

static size_t fill_panel(struct panel *panel, const struct trend_plot *plot, int kind)
{
    static const struct chart_marker styles[] = {
        [EPISODE_OPENED] = {"Alert", .colour = CHART_RED},
        [EPISODE_ESCALATED] = {"Escalation", .colour = CHART_PURPLE},
        [EPISODE_RESOLVED] = {"Resolution", .colour = CHART_GREEN},
    };
    static const struct chart_marker closed = {"Closed without recovery", .colour = CHART_GREY};
    size_t markers = 0;
    for (int32_t day = plot->first_day, i = 0; day <= plot->last_day; day++, i++) {
        const struct verdict *verdict = verdict_at(plot, day, kind);
        panel->rate_bpm[i] = verdict ? verdict->rate_bpm : NAN;
        panel->baseline_bpm[i] = verdict ? verdict->baseline_bpm : NAN;
        panel->threshold_bpm[i] = verdict ? verdict->threshold_bpm : NAN;
        if (verdict && verdict->event != EPISODE_NO_CHANGE) {
            bool is_closed =
                verdict->event == EPISODE_RESOLVED && verdict->outcome != OUTCOME_RECOVERED;
            const struct chart_marker *style = is_closed ? &closed : &styles[verdict->event];
            panel->markers[markers++] =
                (struct chart_marker){style->label, day, verdict->rate_bpm, style->colour};
        }
    }
    return markers;
}

static struct chart chart_of(struct panel *panel, const struct trend_plot *plot, int kind)
{
    size_t days = (size_t)(plot->last_day - plot->first_day) + 1;
    double first = plot->first_day;
    return (struct chart){
        .unit = "breaths/min",
        .x = {CHART_DATE, first - 0.5, plot->last_day + 0.5},
        .series = {{"Baseline", CHART_LINE, CHART_GREY, days, panel->baseline_bpm,
                    .x_start = first},
                   {"Threshold", CHART_DASHES, CHART_GREY, days, panel->threshold_bpm,
                    .x_start = first},
                   {"Rate", CHART_LINE, CHART_BLUE, days, panel->rate_bpm, .x_start = first}},
        .markers = panel->markers,
        .marker_count = fill_panel(panel, plot, kind),
    };
}

bool trend_plot_save(const struct trend_plot *plot, const char *path, bool named_slots,
                     struct error *error)
{
    static const char *const titles[SLOT_KINDS] = {"Night", "Day", "Evening"};
    AUTO(free) struct panel *panels = memory_new(SLOT_KINDS, sizeof *panels);
    struct chart_span spans[PLOT_DAYS * SLOT_KINDS];
    size_t span_count = find_episodes(plot, spans);
    struct chart charts[SLOT_KINDS];
    size_t count = 0;
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        if (!plot->has_slot[kind])
            continue;
        struct chart *chart = &charts[count++];
        *chart = chart_of(&panels[kind], plot, kind);
        chart->title = named_slots ? titles[kind] : "Rate";
        chart->spans = spans;
        chart->span_count = span_count;
    }
    return chart_save(path, "Breathing rate", charts, count, error);
}
