#include "tests/support/pap_night.h"

#include "base/civil.h"
#include "sim/pap.h"
#include "tests/support/suite.h"

void night_init(struct night *night, int seed, double length_s)
{
    *night = (struct night){
        .simulator = simulator_settings_defaults(),
        .therapy = {.night_h = 23, .tidal_volume_l = 0.45},
        .settings = pap_settings_defaults(),
    };
    night->settings.inputs = PAP_TOTAL_FLOW;
    night->simulator.seed = seed;
    night->simulator.rate_hz = 25;
    night->simulator.days = length_s / DAY_S;
    night->simulator.start_s =
        (double)civil_local_time(civil_day((struct civil_date){2026, 1, 5}), 0);
    night->simulator.patient.rate_bpm = 15;
    night->simulator.patient.waking_percent = 0;
    night->simulator.patient.day_variation_percent = 0;
}

static void add_event(struct night_events *events, struct pap_event event)
{
    ck_assert_int_lt(events->count, NIGHT_MAX_EVENTS);
    events->items[events->count++] = event;
}

static void on_truth(void *context, bool is_apnea, double start_s, double end_s)
{
    add_event(context, (struct pap_event){is_apnea ? PAP_APNEA : PAP_HYPOPNEA, start_s, end_s});
}

static void on_event(void *context, const struct pap_event *event)
{
    add_event(&((struct night *)context)->found, *event);
}

static void on_phase(void *context, const struct phase *phase)
{
    struct night *night = context;
    ck_assert_int_lt(night->phase_count, NIGHT_MAX_PHASES);
    night->phases[night->phase_count++] = *phase;
}

static void on_interval(void *context, const struct pap_report *report)
{
    struct night *night = context;
    ck_assert_int_lt(night->interval_count, NIGHT_MAX_REPORTS);
    night->intervals[night->interval_count++] = *report;
}

static void on_night(void *context, const struct pap_report *report)
{
    struct night *night = context;
    ck_assert_int_lt(night->night_count, NIGHT_MAX_REPORTS);
    night->nights[night->night_count++] = *report;
}

/* One sample at a time, which also shows that the size of a block does not matter. */
static void push_meddled(const struct night *night, struct pap_monitor *monitor,
                         const struct block *block)
{
    struct block one = {.count = 1};
    for (size_t i = 0; i < block->count; i++) {
        float values[] = {block->samples[0][i], block->samples[1][i], block->samples[2][i]};
        one.start_s = block->start_s + (double)i / night->simulator.rate_hz;
        bool kept = night->meddle(one.start_s, values);
        for (size_t c = 0; c < COUNT_OF(values); c++)
            one.samples[c][0] = values[c];
        if (kept)
            pap_monitor_push(monitor, &one);
        one.gap_before = !kept;
    }
}

void night_run(struct night *night)
{
    AUTO(source_close)
    struct source *source =
        pap_simulator_open(&night->simulator, &night->therapy, &night->settings);
    pap_simulator_on_event(source, on_truth, &night->truth);
    const struct pap_listener listener = {
        .context = night,
        .event = on_event,
        .phase = on_phase,
        .interval = on_interval,
        .night = on_night,
        .night_of = night->night_of,
    };
    AUTO(pap_monitor_free)
    struct pap_monitor *monitor =
        pap_monitor_new(&night->settings, source->rate_hz,
                        night->without_ambient ? 2 : source->channels, &listener);
    struct block block = {0};
    struct error error;
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        if (night->meddle)
            push_meddled(night, monitor, &block);
        else
            pap_monitor_push(monitor, &block);
    }
    pap_monitor_finish(monitor);
}

int night_matches(const struct night_events *these, const struct night_events *those)
{
    int matches = 0;
    for (const struct pap_event *a = these->items; a < these->items + these->count; a++) {
        bool matched = false;
        for (const struct pap_event *b = those->items; b < those->items + those->count; b++)
            matched |= a->kind == b->kind && a->start_s < b->end_s && b->start_s < a->end_s;
        matches += matched;
    }
    return matches;
}
