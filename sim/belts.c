#include "sim/belts.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "sim/patient.h"

/* The chest's usual part of a breath, and of a heartbeat, which lies nearer to it. */
static const double THORAX_SHARE = 0.55;
static const double THORAX_HEART_SHARE = 0.8;
/* Shares of the heart rate: it rises while breathing in, and wanders over tens of seconds. */
static const double SINUS_ARRHYTHMIA = 0.03;
static const double HEART_WANDER = 0.01;
/* Of a beat: the heart empties quickly and fills slowly. */
static const double SYSTOLE_SHARE = 0.35;

struct belts_simulator {
    struct source source;
    struct belts_simulator_settings body;
    struct simulated_patient patient;
    struct random random;
    struct wander heart_wander;
    int64_t next, count;

    struct patient_breath breath;
    double thorax_share;
    double volume_l; /* since the breath began */
    double beat;     /* how far through one, from 0 to 1 */
};

struct belts_coefficients belts_simulator_truth(enum posture posture)
{
    /* In litres per millivolt. Lying on a belt changes how far it stretches. */
    static const struct belts_coefficients truths[POSTURES] = {
        [POSTURE_BACK] = {BELTS_LEAST_SQUARES, 0.0040, 0.0065, 1480, 1210},
        [POSTURE_FRONT] = {BELTS_LEAST_SQUARES, 0.0058, 0.0071, 1420, 1190},
        [POSTURE_LEFT] = {BELTS_LEAST_SQUARES, 0.0035, 0.0078, 1530, 1230},
        [POSTURE_RIGHT] = {BELTS_LEAST_SQUARES, 0.0037, 0.0074, 1520, 1240},
    };
    return truths[posture];
}

static void begin_breath(struct belts_simulator *simulator, double start_s)
{
    double mix = simulator->body.mix_percent / 100 * random_noise(&simulator->random);
    simulator->breath = patient_breathe(&simulator->patient, start_s);
    simulator->thorax_share = stats_clamp(THORAX_SHARE + mix, 0, 1);
    simulator->volume_l = 0;
}

static double flow_l_s(const struct belts_simulator *simulator, double time_s)
{
    const struct patient_breath *breath = &simulator->breath;
    /* Inspiration's mean flow is 2/3 of its peak. */
    return patient_flow(breath, time_s) * 1.5 * simulator->body.tidal_volume_l /
           breath->inspiration_s;
}

static void breathe_until(struct belts_simulator *simulator, double time_s)
{
    double from_s = time_s - 1 / simulator->source.rate_hz;
    while (time_s >= simulator->breath.start_s + simulator->breath.duration_s)
        begin_breath(simulator, simulator->breath.start_s + simulator->breath.duration_s);
    from_s = fmax(from_s, simulator->breath.start_s);
    simulator->volume_l += flow_l_s(simulator, (from_s + time_s) / 2) * (time_s - from_s);
}

static double heartbeat_l(struct belts_simulator *simulator, double time_s)
{
    const struct belts_simulator_settings *body = &simulator->body;
    double filling = 2 * simulator->volume_l / body->tidal_volume_l - 0.8; /* about 0 on average */
    double rate_bpm =
        body->heart_rate_bpm * (1 + SINUS_ARRHYTHMIA * filling +
                                HEART_WANDER * wander_at(&simulator->heart_wander, time_s));
    double beat = simulator->beat + rate_bpm / MINUTE_S / simulator->source.rate_hz;
    beat = simulator->beat = beat - floor(beat);
    double empty = beat < SYSTOLE_SHARE ? beat / SYSTOLE_SHARE : (1 - beat) / (1 - SYSTOLE_SHARE);
    return body->tidal_volume_l * body->heartbeat_percent / 100 *
           (0.5 - empty * empty * (3 - 2 * empty));
}

static void take_sample(struct belts_simulator *simulator, struct block *block, size_t i)
{
    const struct belts_simulator_settings *body = &simulator->body;
    double time_s = (double)simulator->next++ / simulator->source.rate_hz;
    breathe_until(simulator, time_s);
    double heart_l = heartbeat_l(simulator, time_s);
    double thorax_l = simulator->thorax_share * simulator->volume_l + THORAX_HEART_SHARE * heart_l;
    double abdomen_l = simulator->volume_l + heart_l - thorax_l;
    double noise_l = body->tidal_volume_l * body->noise_percent / 100;
    thorax_l += noise_l * random_noise(&simulator->random);
    abdomen_l += noise_l * random_noise(&simulator->random);

    enum posture posture = body->turn_s > 0 ? (int)fmod(time_s / body->turn_s, POSTURES) : 0;
    struct belts_coefficients k = belts_simulator_truth(posture);
    block->samples[BELTS_THORAX][i] = (float)(k.thorax_zero + thorax_l / k.k_thorax);
    block->samples[BELTS_ABDOMEN][i] = (float)(k.abdomen_zero + abdomen_l / k.k_abdomen);
    block->samples[BELTS_POSTURE][i] = (float)posture;
    block->samples[BELTS_FLOW][i] = (float)flow_l_s(simulator, time_s);
}

static enum source_result read_simulator(struct source *source, struct block *block,
                                         struct error *error)
{
    (void)error;
    struct belts_simulator *simulator = (struct belts_simulator *)source;
    block->start_s = (double)simulator->next / source->rate_hz;
    block->count = (size_t)fmin(BLOCK_MAX_SAMPLES, (double)(simulator->count - simulator->next));
    block->gap_before = block->clipped = false;
    for (size_t i = 0; i < block->count; i++)
        take_sample(simulator, block, i);
    return block->count ? SOURCE_BLOCK : SOURCE_END;
}

static void close_simulator(struct source *source)
{
    free(source);
}

struct source *belts_simulator_open(const struct simulator_settings *simulator,
                                    const struct belts_simulator_settings *body)
{
    struct belts_simulator *made = memory_new(1, sizeof *made);
    *made = (struct belts_simulator){
        .source = {read_simulator, close_simulator, simulator->rate_hz, BLOCK_MAX_CHANNELS,
                   .fd = -1, .origin_s = simulator->start_s},
        .body = *body,
        .random = {(uint64_t)simulator->seed},
        .count = llround(simulator->days * DAY_S * simulator->rate_hz),
    };
    int clock_s;
    civil_local_day((int64_t)simulator->start_s, &clock_s);
    patient_init(&made->patient, &simulator->patient, random_bits(&made->random), clock_s,
                 simulator->days * DAY_S);
    made->heart_wander = wander_new(random_bits(&made->random), 10, 0.5);
    return &made->source;
}
