#include "cli/belts/view.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "cli/table.h"
#include "dsp/belts/summary.h"
#include "report/chart/chart.h"
#include "report/chart/document.h"
#include "report/chart/terminal.h"
#include "uplink/json.h"

enum {
    VOLUME_CHART,
    FLOW_CHART,
    RATE_CHART,
    HEART_CHART,
    CHARTS,
};

enum {
    TEXT_ROWS = 5,
};

struct charts {
    struct chart all[CHARTS];
    double *numbers;
};

static bool is_gap(const struct belts_phase *phase)
{
    return phase->phase.reason == REASON_GAP;
}

void belts_results_add_phase(struct belts_results *results, const struct belts_phase *phase)
{
    results->all_phases++;
    if (results->count > 0 && is_gap(phase) && is_gap(&results->phases[results->count - 1]))
        return;
    results->phases = memory_grow(results->phases, results->count, sizeof *phase);
    results->phases[results->count++] = *phase;

    results->excerpt_is_final = results->excerpt_is_good;
    if (!results->excerpt_is_final) {
        results->excerpt_is_good = !phase->phase.reason;
        results->in_litres = phase->calibrated;
        results->ticks = 0;
    }
}

void belts_results_add_wave(struct belts_results *results, const struct belts_wave *wave)
{
    if (results->excerpt_is_final || results->ticks == EXCERPT_TICKS ||
        wave->calibrated != results->in_litres)
        return;
    size_t at = results->ticks++;
    bool after_gap = at > 0 && wave->time_s - results->time_s[at - 1] > 1.5 / BELTS_TICK_HZ;
    results->time_s[at] = wave->time_s;
    results->volume[at] = after_gap ? NAN : wave->volume;
    results->flow[at] = wave->flow;
}

void belts_results_finish(struct belts_results *results)
{
    free(TAKE(results->phases));
}

static struct chart wave_chart(const struct belts_results *results, const char *title,
                               const char *unit, const double *y, enum chart_colour colour)
{
    return (struct chart){
        .title = title,
        .unit = results->in_litres ? unit : "uncalibrated",
        .x.scale = CHART_ELAPSED,
        .series = {{.colour = colour, .count = results->ticks, .x = results->time_s, .y = y}},
    };
}

static struct chart rate_chart(const char *title, const double *x, const double *y, size_t count,
                               enum chart_colour colour)
{
    return (struct chart){
        .title = title,
        .unit = "/min",
        .x.scale = CHART_ELAPSED,
        .y.scale = CHART_WHOLE,
        .height_px = 110,
        .series = {{.colour = colour, .count = count, .x = x, .y = y}},
    };
}

/* Release `numbers` with free(). */
static struct charts make_charts(const struct belts_results *results)
{
    size_t count = results->count;
    double *times_s = memory_new(3 * count + 1, sizeof *times_s);
    double *rates = times_s + count, *hearts = rates + count;
    for (size_t i = 0; i < count; i++) {
        const struct phase *phase = &results->phases[i].phase;
        times_s[i] = phase->start_s + phase->duration_s / 2;
        rates[i] = phase->rate_bpm;
        hearts[i] = phase->heart_rate_bpm;
    }
    return (struct charts){
        {
            [VOLUME_CHART] = wave_chart(results, "Volume", "L", results->volume, CHART_BLUE),
            [FLOW_CHART] = wave_chart(results, "Flow", "L/s", results->flow, CHART_GREEN),
            [RATE_CHART] = rate_chart("Breathing rate", times_s, rates, count, CHART_PURPLE),
            [HEART_CHART] = rate_chart("Heart rate", times_s, hearts, count, CHART_RED),
        },
        times_s,
    };
}

bool belts_save_plot(const struct belts_results *results, const char *path, struct error *error)
{
    struct charts charts = make_charts(results);
    bool saved = chart_save(path, "Inductance belts", charts.all, CHARTS, error);
    free(charts.numbers);
    return saved;
}

static size_t count_calibrated(const struct belts_results *results)
{
    size_t count = 0;
    for (size_t i = 0; i < results->count; i++)
        count += results->phases[i].calibrated;
    return count;
}

static void print_rate(const char *name, double rate_bpm, int decimals, size_t phases, size_t all)
{
    if (isnan(rate_bpm))
        printf("%-15s not found\n", name);
    else
        printf("%-15s %.*f/min, in %zu of %zu phases\n", name, decimals, rate_bpm, phases, all);
}

void belts_print_text(const struct belts_results *results)
{
    struct belts_summary summary = belts_summarise(results->phases, results->count);
    print_rate("Breathing rate", summary.rate_bpm, 1, summary.with_rate, results->all_phases);
    print_rate("Heart rate", summary.heart_rate_bpm, 0, summary.with_heart_rate,
               results->all_phases);
    if (!isnan(summary.tidal_volume_l))
        printf("Tidal volume    %.2f L\n", summary.tidal_volume_l);
    else
        printf("Tidal volume    %s\n", count_calibrated(results) > 0
                                           ? "not found"
                                           : "not calibrated; see breathctl calibrate belts");

    struct charts charts = make_charts(results);
    const bool shown[CHARTS] = {results->ticks > 0, results->ticks > 0, summary.with_rate > 2,
                                summary.with_heart_rate > 2 && !isnan(summary.heart_rate_bpm)};
    struct chart_terminal terminal = chart_terminal_open(stdout);
    terminal.rows = TEXT_ROWS;
    for (int i = 0; i < CHARTS; i++) {
        if (shown[i]) {
            putchar('\n');
            chart_print_terminal(&terminal, &charts.all[i]);
        }
    }
    free(charts.numbers);
}

void belts_print_json(const struct belts_results *results)
{
    struct belts_summary summary = belts_summarise(results->phases, results->count);
    json_t *document = json_object();
    json_put(document, "rate_bpm", json_measure(summary.rate_bpm, 2));
    json_put(document, "heart_rate_bpm", json_measure(summary.heart_rate_bpm, 1));
    json_put(document, "tidal_volume_l", json_measure(summary.tidal_volume_l, 3));
    json_put(document, "calibrated", json_boolean(count_calibrated(results) > 0));
    json_put(document, "phases", json_integer((json_int_t)results->all_phases));
    json_put(document, "phases_with_rate", json_integer((json_int_t)summary.with_rate));
    json_put(document, "phases_with_heart_rate", json_integer((json_int_t)summary.with_heart_rate));
    print_json(document);
}
