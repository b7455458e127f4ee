#include "sim/pap.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/units.h"

/* A bare tube, against which the blower holds only part of its pressure. */
static const double OPEN_BETA = 0.08, OPEN_PRESSURE_SHARE = 0.5;
/* The blower's time constant. */
static const double RISE_S = 0.15;
/* Awake for this long on either side of handling the mask. */
static const double AWAKE_S = 60;
static const double SEA_LEVEL_PA = 101325, WEATHER_PA = 60;
static const double PRESSURE_NOISE_PA = 0.3, FLOW_NOISE_L_S = 0.005;

struct pap_simulator {
    struct source source;
    struct pap_settings sensors;
    struct pap_sleeper sleeper;
    struct random random;
    struct wander weather;
    int64_t next, count; /* of samples */
    double in_bed_s;     /* at the start: how long it was since bedtime */
    double rise;         /* the share of the way to its target that pressure goes in one sample */
    double pressure_pa;
};

struct air {
    double patient_l_s, leak_l_s;
};

static bool is_within(double time_s, double start_s, double length_s)
{
    return time_s >= start_s && time_s < start_s + length_s;
}

static double therapy_pa(const struct pap_sleeper *sleeper, double time_s)
{
    if (sleeper->settings.mode == PAP_CPAP)
        return 10 * PA_PER_CMH2O;
    return (pap_sleeper_is_inspiring(sleeper, time_s) ? 16 : 9) * PA_PER_CMH2O;
}

static struct air blow(struct pap_simulator *simulator, double target_pa, double beta,
                       double patient_l_s)
{
    simulator->pressure_pa += (target_pa - simulator->pressure_pa) * simulator->rise;
    if (simulator->pressure_pa < 0.01)
        simulator->pressure_pa = 0;
    return (struct air){patient_l_s, beta * sqrt(simulator->pressure_pa)};
}

static struct air next_air(struct pap_simulator *simulator, double time_s)
{
    const struct pap_simulator_settings *therapy = &simulator->sleeper.settings;
    double night_s = therapy->night_h * HOUR_S;
    double in_bed_s = simulator->in_bed_s + time_s;
    in_bed_s -= DAY_S * floor(in_bed_s / DAY_S);
    if (in_bed_s >= night_s)
        return blow(simulator, 0, PAP_SIMULATED_BETA, 0);
    if (is_within(in_bed_s, night_s / 2, therapy->mask_break_s))
        return blow(simulator, OPEN_PRESSURE_SHARE * 10 * PA_PER_CMH2O, OPEN_BETA, 0);

    bool asleep = fmin(in_bed_s, time_s) >= AWAKE_S && in_bed_s < night_s - AWAKE_S &&
                  !is_within(in_bed_s, night_s / 2 - AWAKE_S, therapy->mask_break_s + 2 * AWAKE_S);
    bool slipped = is_within(in_bed_s, night_s / 4, therapy->slipped_seal_s);
    double flow_l_s = pap_sleeper_flow_l_s(&simulator->sleeper, time_s, asleep);
    return blow(simulator, therapy_pa(&simulator->sleeper, time_s),
                (slipped ? 2 : 1) * PAP_SIMULATED_BETA, flow_l_s);
}

static float sense(struct pap_simulator *simulator, double value, double noise)
{
    return (float)(value + noise * random_noise(&simulator->random));
}

static void add_sample(struct pap_simulator *simulator, double time_s, struct block *block)
{
    struct air air = next_air(simulator, time_s);
    const struct pap_settings *sensors = &simulator->sensors;
    double total_l_s = air.patient_l_s + air.leak_l_s;
    /* The throat's pressure drops whichever way the air goes. */
    double root = total_l_s / sensors->venturi_alpha;
    double drop_pa = root * root + sensors->venturi_zero_pa;
    double mask_pa = simulator->pressure_pa;
    size_t i = block->count++;

    if (sensors->inputs == PAP_VENTURI) {
        double ambient_pa = SEA_LEVEL_PA + WEATHER_PA * wander_at(&simulator->weather, time_s);
        block->samples[0][i] = sense(simulator, ambient_pa + mask_pa, PRESSURE_NOISE_PA);
        block->samples[1][i] = sense(simulator, ambient_pa + mask_pa - drop_pa, PRESSURE_NOISE_PA);
        block->samples[2][i] = sense(simulator, ambient_pa, PRESSURE_NOISE_PA);
    } else if (sensors->inputs == PAP_DIFFERENTIAL) {
        block->samples[0][i] = sense(simulator, drop_pa, PRESSURE_NOISE_PA);
        block->samples[1][i] = sense(simulator, mask_pa, PRESSURE_NOISE_PA);
    } else {
        double flow_l_s = sensors->inputs == PAP_TOTAL_FLOW ? total_l_s : air.patient_l_s;
        block->samples[0][i] = sense(simulator, flow_l_s, FLOW_NOISE_L_S);
        block->samples[1][i] = sense(simulator, mask_pa, PRESSURE_NOISE_PA);
    }
}

static enum source_result read_simulator(struct source *source, struct block *block,
                                         struct error *error)
{
    (void)error;
    struct pap_simulator *simulator = (struct pap_simulator *)source;
    block->start_s = (double)simulator->next / source->rate_hz;
    block->count = 0;
    block->gap_before = block->clipped = false;
    for (; block->count < BLOCK_MAX_SAMPLES && simulator->next < simulator->count;
         simulator->next++)
        add_sample(simulator, (double)simulator->next / source->rate_hz, block);
    return block->count > 0 ? SOURCE_BLOCK : SOURCE_END;
}

static void close_simulator(struct source *source)
{
    free(source);
}

struct source *pap_simulator_open(const struct simulator_settings *simulator,
                                  const struct pap_simulator_settings *therapy,
                                  const struct pap_settings *sensors)
{
    int clock_s;
    civil_local_day((int64_t)simulator->start_s, &clock_s);
    struct pap_simulator *made = memory_new(1, sizeof *made);
    *made = (struct pap_simulator){
        .source =
            {
                .read = read_simulator,
                .close = close_simulator,
                .rate_hz = simulator->rate_hz,
                .channels = sensors->inputs == PAP_VENTURI ? 3 : 2,
                .fd = -1,
                .origin_s = simulator->start_s,
            },
        .sensors = *sensors,
        .count = llround(simulator->days * DAY_S * simulator->rate_hz),
        .in_bed_s = clock_s - therapy->bedtime_h * HOUR_S,
        .rise = 1 - exp(-1 / (RISE_S * simulator->rate_hz)),
    };
    pap_sleeper_init(&made->sleeper, simulator, therapy, clock_s);
    made->random.state = random_bits(&made->sleeper.random);
    made->weather = wander_new(random_bits(&made->random), 6 * HOUR_S, 0.8);
    return &made->source;
}

void pap_simulator_on_event(struct source *source, pap_truth_handler *handler, void *context)
{
    struct pap_sleeper *sleeper = &((struct pap_simulator *)source)->sleeper;
    sleeper->on_event = handler;
    sleeper->context = context;
}
