#include "tests/support/shutter_bench.h"

#include "dsp/shutter/summary.h"
#include "tests/support/suite.h"

const struct published_lung published_lungs[4] = {
    {{1, 150, 0.0001, 20, 0.001}, 181, 163},
    {{1, 150, 0.0001, 70, 0.001}, 203, 207},
    {{1, 150, 0.0001, 150, 0.001}, 213, 278},
    {{1, 150, 0.0001, 220, 0.001}, 217, 341},
};

static void keep(const struct shutter_trial *trial, void *context)
{
    struct shutter_bench *bench = context;
    ck_assert_uint_lt(bench->count, COUNT_OF(bench->trials));
    bench->trials[bench->count++] = *trial;
}

struct shutter_settings shutter_settings_for(const struct shutter_sim_settings *sim)
{
    return (struct shutter_settings){
        .tube = {sim->tube_pa_s_l, sim->tube_growth_pa_s2_l2, sim->suction_pa_s2_l2}};
}

void shutter_bench_init(struct shutter_bench *bench, const struct shutter_sim_settings *sim,
                        struct shutter_settings settings)
{
    bench->count = 0;
    shutter_sim_init(&bench->sim, sim);
    shutter_finder_init(&bench->finder, &settings, sim->rate_hz, keep, bench);
}

void shutter_bench_finish(struct shutter_bench *bench)
{
    shutter_finder_flush(&bench->finder);
    shutter_finder_finish(&bench->finder);
}

void shutter_bench_read(struct shutter_bench *bench)
{
    struct error error;
    if (source_read(&bench->sim.source, &bench->block, &error) != SOURCE_BLOCK)
        ck_abort_msg("%s", error.text);
}

void shutter_bench_run_for(struct shutter_bench *bench, bool closed, double duration_s)
{
    bench->sim.closed = closed;
    for (double end = bench->sim.samples + duration_s * bench->sim.source.rate_hz;
         bench->sim.samples < end;) {
        shutter_bench_read(bench);
        shutter_finder_feed(&bench->finder, &bench->block);
    }
}

struct shutter_trial shutter_trial_with(const struct shutter_sim_settings *sim,
                                        struct shutter_settings settings, double occlusion_s)
{
    static struct shutter_bench bench;
    shutter_bench_init(&bench, sim, settings);
    shutter_bench_run_for(&bench, true, PAUSE_S + occlusion_s);
    shutter_bench_run_for(&bench, false, 1);
    shutter_bench_finish(&bench);
    ck_assert_uint_eq(bench.count, 1);
    return bench.trials[0];
}

struct shutter_trial shutter_trial_of(const struct shutter_sim_settings *sim)
{
    return shutter_trial_with(sim, shutter_settings_for(sim), sim->climb_s);
}

struct shutter_sim_settings noisy_lung(struct random *random)
{
    struct shutter_sim_settings sim = shutter_sim_defaults();
    sim.lung.central_pa_s_l = random_between(random, 150, 750);
    sim.lung.central_l_pa = random_between(random, 0.0005, 0.0015);
    sim.recoil_pa = shutter_next_opening_pa(sim.lung.central_pa_s_l);
    sim.climb_s = random_between(random, 0.3, 1);
    sim.travel_s = random_bits(random) % 2 ? 0.05 : 0;
    sim.rate_hz = 500 << random_bits(random) % 3;
    sim.pressure_noise_pa = 5;
    sim.flow_noise_l_s = 0.02;
    sim.seed = random_bits(random);
    return sim;
}
