#include "sim/shutter.h"

#include <math.h>

#include "base/stats.h"

/* A tenth of the quickest time constant, inertance over resistance. */
static const double LONGEST_STEP_S = 0.0001;
/* As soon as a real instrument could act on a sample. */
static const double BLOCK_S = 0.002;
/* The person breathes in for this long after the shutter closes. */
static const double PAUSE_S = 0.3;
/* A shutter resists as 1 / area^2; half open, it about matches the airways. */
static const double SHUTTER_PA_S_L = 80;

struct shutter_sim_settings shutter_sim_defaults(void)
{
    return (struct shutter_sim_settings){
        .lung = {.inertance_pa_s2_l = 1, .central_pa_s_l = 200, .central_l_pa = 0.001},
        .recoil_pa = 1000,
        .climb_s = 0.6,
        .effort_s = 0.4,
        .tube_pa_s_l = 50,
        .rate_hz = 1000,
        .seed = 1,
    };
}

/* Each step returns the pressure at the mouth. */
static double step_closed(struct shutter_sim *sim)
{
    double progress = stats_clamp((sim->moved_s - PAUSE_S) / sim->settings.climb_s, 0, 1);
    sim->flow_l_s = 0;
    sim->central_pa = sim->peripheral_pa = sim->settings.recoil_pa * sin(M_PI_2 * progress);
    return sim->central_pa;
}

static double step_open(struct shutter_sim *sim, double step_s)
{
    const struct shutter_sim_settings *settings = &sim->settings;
    const struct shutter_lung *lung = &settings->lung;
    double area = sim->moved_s < settings->travel_s ? sim->moved_s / settings->travel_s : 1;
    double outside_pa_s_l = SHUTTER_PA_S_L * (1 / (area * area) - 1) + settings->tube_pa_s_l +
                            settings->tube_growth_pa_s2_l2 * fabs(sim->flow_l_s);
    double driving_pa = sim->central_pa;
    bool forced = settings->forced_trial == 0 || settings->forced_trial == sim->trial;
    if (forced && sim->moved_s < settings->effort_s)
        driving_pa += settings->effort_pa * sin(M_PI * sim->moved_s / settings->effort_s);

    /* Implicit in the flow, so that a nearly closed shutter does not make it unstable. */
    double inertia_pa_s_l = lung->inertance_pa_s2_l / step_s;
    sim->flow_l_s = (driving_pa + inertia_pa_s_l * sim->flow_l_s) /
                    (inertia_pa_s_l + sim->narrowing * lung->central_pa_s_l + outside_pa_s_l);
    double refill_l_s = 0;
    if (lung->peripheral_l_pa > 0) {
        refill_l_s =
            (sim->peripheral_pa - sim->central_pa) / (sim->narrowing * lung->peripheral_pa_s_l);
        sim->peripheral_pa -= refill_l_s * step_s / lung->peripheral_l_pa;
    }
    sim->central_pa += (refill_l_s - sim->flow_l_s) * step_s / lung->central_l_pa;
    return outside_pa_s_l * sim->flow_l_s;
}

static void take_sample(struct shutter_sim *sim, struct block *block)
{
    const struct shutter_sim_settings *settings = &sim->settings;
    int steps = (int)ceil(1 / (settings->rate_hz * LONGEST_STEP_S));
    double step_s = 1 / (settings->rate_hz * steps);
    double pressure_pa = 0;
    for (int i = 0; i < steps; i++) {
        sim->moved_s += step_s;
        pressure_pa = sim->closed ? step_closed(sim) : step_open(sim, step_s);
    }
    if (settings->suction_pa_s2_l2 > 0) {
        /* The sensor sits in the throat, where the tube's own drop is already behind the air. */
        double tube_pa_s_l =
            settings->tube_pa_s_l + settings->tube_growth_pa_s2_l2 * fabs(sim->flow_l_s);
        pressure_pa -= (tube_pa_s_l + settings->suction_pa_s2_l2 * sim->flow_l_s) * sim->flow_l_s;
    }
    block->samples[0][block->count] =
        pressure_pa + settings->pressure_noise_pa * random_noise(&sim->random);
    block->samples[1][block->count++] =
        sim->flow_l_s + settings->flow_noise_l_s * random_noise(&sim->random);
    sim->samples++;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    (void)error;
    struct shutter_sim *sim = (struct shutter_sim *)source;
    if (sim->closed != sim->was_closed)
        sim->moved_s = 0;
    if (sim->closed && !sim->was_closed) {
        sim->trial++;
        sim->narrowing = 1 + sim->settings.variation * random_noise(&sim->random);
    }
    sim->was_closed = sim->closed;

    block->start_s = sim->samples / source->rate_hz;
    block->count = 0;
    block->gap_before = block->clipped = false;
    while (block->count < BLOCK_S * source->rate_hz)
        take_sample(sim, block);
    return SOURCE_BLOCK;
}

void shutter_sim_init(struct shutter_sim *sim, const struct shutter_sim_settings *settings)
{
    *sim = (struct shutter_sim){
        .source = {.read = read_block,
                   .rate_hz = settings->rate_hz,
                   .channels = settings->suction_pa_s2_l2 > 0 ? 1 : 2,
                   .fd = -1,
                   .origin_s = NAN},
        .settings = *settings,
        .random = {settings->seed},
        .moved_s = INFINITY,
        .narrowing = 1,
    };
}
