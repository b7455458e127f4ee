#include "tests/support/oxygen_run.h"

#include <math.h>

#include "base/civil.h"
#include "dsp/oxygen/monitor.h"
#include "sim/oxygen.h"

static const double TOLERANCE_BPM = 2;

enum {
    LATEST = 256 /* more phases than can be withdrawn at once */
};

enum outcome {
    NO_RATE,
    RIGHT,
    WRONG,
};

struct run {
    struct source *source;
    double from_s;
    struct oxygen_tally tally;
    enum outcome latest[LATEST]; /* a ring, by the number of the phase */
};

struct simulator_settings oxygen_scene(int seed, double rate_hz, double minutes)
{
    struct simulator_settings scene = simulator_settings_defaults();
    scene.seed = seed;
    scene.rate_hz = rate_hz;
    scene.days = minutes * 60 / DAY_S;
    scene.wearing = WEARING_ALWAYS;
    scene.patient.rate_bpm = 18;
    scene.patient.day_variation_percent = 0;
    return scene;
}

static void withdraw(struct run *run, const struct phase *phase)
{
    struct oxygen_tally *tally = &run->tally;
    int first = (int)(phase->withdrawn_to_s / phase->duration_s) + 1;
    int last = (int)(phase->withdrawn_from_s / phase->duration_s);
    for (int back = first; back <= last && back <= tally->phases; back++) {
        enum outcome *outcome = &run->latest[(tally->phases - back) % LATEST];
        tally->right -= *outcome == RIGHT;
        tally->wrong -= *outcome == WRONG;
        tally->withdrawn += *outcome != NO_RATE;
        *outcome = NO_RATE;
    }
}

static void count(const struct phase *phase, void *context)
{
    struct run *run = context;
    struct oxygen_tally *tally = &run->tally;
    if (phase->start_s < run->from_s)
        return;
    struct oxygen_truth truth =
        oxygen_simulator_truth(run->source, phase->start_s, phase->start_s + phase->duration_s);
    double error_bpm = fabs(phase->rate_bpm - truth.rate_bpm);
    bool right = error_bpm <= TOLERANCE_BPM;
    bool nobody = truth.state == THERAPY_OFF || truth.state == THERAPY_IDLE;
    bool wrong = error_bpm > TOLERANCE_BPM || (nobody && !isnan(phase->rate_bpm));

    withdraw(run, phase);
    run->latest[tally->phases++ % LATEST] = right ? RIGHT : wrong ? WRONG : NO_RATE;
    tally->right += right;
    tally->wrong += wrong;
    tally->unheard += phase->reason == REASON_CANNOT_HEAR;
    tally->lowest_bpm = fmin(tally->lowest_bpm, phase->rate_bpm);
    tally->error_bpm += right ? error_bpm : 0;
    tally->states[phase->state]++;
    tally->wrong_states += phase->state != truth.state && phase->state != THERAPY_UNUSABLE &&
                           truth.state != THERAPY_UNUSABLE;
    if (truth.disturbed_s > 0) {
        tally->disturbed_quality += phase->quality;
    } else {
        tally->undisturbed++;
        tally->undisturbed_right += right;
        tally->quality += phase->quality;
    }
}

static struct oxygen_tally run_scene(const struct simulator_settings *scene,
                                     const struct oxygen_settings *settings, double from_s,
                                     struct tubing_memory *memory, bool expects_nobody)
{
    struct oxygen_settings defaults = oxygen_settings_defaults();
    defaults.response = scene->sensor.time_constant_s < 1 ? SENSOR_DERIVATIVE : SENSOR_DIRECT;
    defaults.has_flow = scene->flow_sensor.fitted;
    AUTO(source_close) struct source *source = oxygen_simulator_open(scene);
    struct run run = {.source = source, .from_s = from_s, .tally.lowest_bpm = NAN};
    AUTO(oxygen_monitor_free)
    struct oxygen_monitor *monitor =
        oxygen_monitor_new(settings ? settings : &defaults, scene->rate_hz, count, &run);
    oxygen_monitor_recall(monitor, memory);
    oxygen_monitor_expect_nobody(monitor, expects_nobody);
    struct block block;
    struct error error;
    while (source_read(source, &block, &error) == SOURCE_BLOCK)
        oxygen_monitor_feed(monitor, &block);

    struct oxygen_tally tally = run.tally;
    tally.error_bpm /= tally.right;
    tally.quality /= tally.undisturbed;
    tally.disturbed_quality /= tally.phases - tally.undisturbed;
    tally.machine_period_s = oxygen_monitor_view(monitor).machine_period_s;
    tally.margin = oxygen_monitor_view(monitor).margin;
    oxygen_monitor_remember(monitor, memory);
    return tally;
}

struct oxygen_tally oxygen_run(const struct simulator_settings *scene,
                               const struct oxygen_settings *settings, double from_s)
{
    return run_scene(scene, settings, from_s, &(struct tubing_memory){NAN, NAN}, false);
}

struct oxygen_tally oxygen_run_with_memory(const struct simulator_settings *scene,
                                           struct tubing_memory *memory)
{
    return run_scene(scene, NULL, 0, memory, false);
}

struct tubing_memory oxygen_run_setup(const struct simulator_settings *scene)
{
    struct simulator_settings empty = *scene;
    empty.wearing = WEARING_NEVER;
    struct tubing_memory memory = {NAN, NAN};
    run_scene(&empty, NULL, 0, &memory, true);
    return memory;
}
