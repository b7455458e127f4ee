#include "sim/oxygen.h"

#include <assert.h>
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/settings/oxygen.h"
#include "base/stats.h"
#include "sim/oxygen_tube.h"

enum {
    LOG_SECONDS = 4096,
    LOG_BREATHS = 16384, /* as many seconds at well over the fastest rate */
};

/* The offset follows the room's temperature: a new value every few minutes, near the last. */
static const double DRIFT_STEP_S = 300;
static const double DRIFT_CORRELATION = 0.8;

/* Both ports tap the tubing, one through a porous plug, which makes a first-order high-pass. */
struct sensor {
    struct simulated_sensor_settings settings;
    struct random random;
    struct wander drift;
    double decay, gain;
    double last_pa, across_pa;
};

struct second {
    enum therapy_state state;
    bool disturbed;
};

struct simulator {
    struct source source;
    struct oxygen_tube tube;
    struct sensor sensor;
    struct random flow_random;
    int64_t next_sample, samples;
    bool in_gap;
    /* Two rings, for the truth. */
    struct second seconds[LOG_SECONDS];
    double breaths_s[LOG_BREATHS];
    int64_t second, breaths;
    double last_breath_s;
};

static void sensor_init(struct sensor *sensor, const struct simulator_settings *settings,
                        uint64_t seed)
{
    /* Exact for a pressure that runs straight from sample to sample, so it holds at 10 Hz too. */
    double steps = settings->sensor.time_constant_s * settings->rate_hz;
    *sensor = (struct sensor){
        .settings = settings->sensor,
        .random = {seed},
        .decay = exp(-1 / steps),
        .gain = steps * (1 - exp(-1 / steps)) * (settings->sensor.inverted ? -1 : 1),
        .last_pa = NAN,
    };
    sensor->drift = wander_new(random_bits(&sensor->random), DRIFT_STEP_S, DRIFT_CORRELATION);
}

static double sense(struct sensor *sensor, double pressure_pa, double time_s)
{
    const struct simulated_sensor_settings *settings = &sensor->settings;
    double change_pa = isnan(sensor->last_pa) ? 0 : pressure_pa - sensor->last_pa;
    sensor->last_pa = pressure_pa;
    sensor->across_pa = sensor->decay * sensor->across_pa + sensor->gain * change_pa;
    if (fabs(sensor->across_pa) < 1e-12) /* or it would decay into slow subnormal numbers */
        sensor->across_pa = 0;
    double read_pa = sensor->across_pa + settings->offset_pa +
                     settings->drift_pa * wander_at(&sensor->drift, time_s) +
                     settings->noise_pa * random_noise(&sensor->random);
    int64_t steps = (int64_t)(read_pa / settings->step_pa + copysign(0.5, read_pa));
    return stats_clamp((double)steps * settings->step_pa, -settings->range_pa, settings->range_pa);
}

static double sense_flow(struct simulator *simulator, double time_s)
{
    const struct simulated_flow_settings *settings = &simulator->tube.settings.flow_sensor;
    double noise_l_min = settings->noise_l_min * random_noise(&simulator->flow_random);
    if (time_s >= settings->fails_s && time_s < settings->back_s)
        return settings->fails_silently ? noise_l_min : NAN;
    return oxygen_tube_l_min(&simulator->tube) + noise_l_min;
}

static void log_truth(struct simulator *simulator, double time_s)
{
    const struct oxygen_tube *tube = &simulator->tube;
    struct second *second = &simulator->seconds[(uint64_t)(int64_t)time_s % LOG_SECONDS];
    if ((int64_t)time_s != simulator->second) {
        simulator->second = (int64_t)time_s;
        *second = (struct second){.state = tube->life.state};
    }
    second->disturbed |= tube->life.disturbed;
    if (tube->breath.start_s != simulator->last_breath_s) {
        simulator->last_breath_s = tube->breath.start_s;
        if (tube->life.state == THERAPY_IN_USE)
            simulator->breaths_s[simulator->breaths++ % LOG_BREATHS] = tube->breath.start_s;
    }
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    (void)error;
    struct simulator *simulator = (struct simulator *)source;
    block->count = 0;
    block->clipped = false;
    while (block->count < BLOCK_MAX_SAMPLES && simulator->next_sample < simulator->samples) {
        double time_s = (double)simulator->next_sample++ / source->rate_hz;
        double read_pa =
            sense(&simulator->sensor, oxygen_tube_pa(&simulator->tube, time_s), time_s);
        log_truth(simulator, time_s);
        if (simulator->tube.life.happening[MISHAP_DROPOUT]) {
            simulator->in_gap = true;
            if (block->count > 0)
                break;
            continue;
        }
        if (block->count == 0) {
            block->start_s = time_s;
            block->gap_before = simulator->in_gap;
            simulator->in_gap = false;
        }
        block->clipped |= fabs(read_pa) >= simulator->sensor.settings.range_pa;
        if (source->channels > OXYGEN_FLOW)
            block->samples[OXYGEN_FLOW][block->count] = (float)sense_flow(simulator, time_s);
        block->samples[OXYGEN_PRESSURE][block->count++] = (float)read_pa;
    }
    return block->count > 0 ? SOURCE_BLOCK : SOURCE_END;
}

static void close_simulator(struct source *source)
{
    free(source);
}

struct source *oxygen_simulator_open(const struct simulator_settings *settings)
{
    struct simulator *simulator = memory_new(1, sizeof *simulator);
    simulator->source = (struct source){
        .read = read_block,
        .close = close_simulator,
        .rate_hz = settings->rate_hz,
        .channels = settings->flow_sensor.fitted ? OXYGEN_CHANNELS : 1,
        .fd = -1,
        .origin_s = settings->start_s,
    };
    struct random random = {(uint64_t)settings->seed};
    oxygen_tube_init(&simulator->tube, settings, random_bits(&random));
    sensor_init(&simulator->sensor, settings, random_bits(&random));
    simulator->flow_random = (struct random){random_bits(&random)};
    simulator->samples = llround(settings->days * DAY_S * settings->rate_hz);
    simulator->second = -1;
    return &simulator->source;
}

static double true_rate_bpm(const struct simulator *simulator, double start_s, double end_s)
{
    double first_s = NAN;
    double last_s = NAN;
    int intervals = -1;
    for (int64_t at = simulator->breaths - 1; at >= 0 && simulator->breaths - at <= LOG_BREATHS;
         at--) {
        double breath_s = simulator->breaths_s[at % LOG_BREATHS];
        if (breath_s < start_s)
            break;
        if (breath_s >= end_s)
            continue;
        first_s = breath_s;
        if (++intervals == 0)
            last_s = breath_s;
    }
    return intervals > 0 ? 60 * intervals / (last_s - first_s) : NAN;
}

struct oxygen_truth oxygen_simulator_truth(const struct source *source, double start_s,
                                           double end_s)
{
    const struct simulator *simulator = (const struct simulator *)source;
    int64_t first = (int64_t)start_s;
    assert(first >= 0 && first <= simulator->second && simulator->second - first < LOG_SECONDS);
    struct oxygen_truth truth = {.state = simulator->seconds[first % LOG_SECONDS].state,
                                 .rate_bpm = true_rate_bpm(simulator, start_s, end_s)};
    for (int64_t at = first; (double)at < end_s && at <= simulator->second; at++) {
        const struct second *second = &simulator->seconds[at % LOG_SECONDS];
        truth.disturbed_s += second->disturbed;
        if (second->state != truth.state)
            truth.state = THERAPY_UNUSABLE;
    }
    return truth;
}

void oxygen_simulator_put_on(struct source *source)
{
    ((struct simulator *)source)->tube.life.state = THERAPY_IN_USE;
}

void oxygen_simulator_pinch(struct source *source)
{
    ((struct simulator *)source)->tube.is_pinched = true;
}
