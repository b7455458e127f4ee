#include "dsp/oxygen/jump.h"

#include <math.h>

#include "dsp/oxygen/wave.h"

/* The logarithm of the odds that a jump needs. */
static const double MIN_LOG_ODDS = 20;
/* The machine is expected to be running, so less is needed to hear it. */
static const double HEARD_LOG_ODDS = 10;
/* Anything fainter is the sensor's noise, or a machine so changed that it must be learnt again. */
static const double MIN_GAIN = 0.05;
/* Of the machine's size. Single cycles differ by less, and a smaller lasting change is followed. */
static const double MIN_CHANGE = 0.35;
/* Of a cycle, as an RMS. A machine's is never this early or late. */
static const double MAX_STRAY = 0.005;
/* Of the misfit in the overtones. If free timing leaves less, straying was the cause of it. */
static const double LEFT_BY_FREE_TIMING = 0.7;

/* The latest cycles, summed so that any shape can be tried against them. */
struct span {
    int cycles;
    struct harmonics sum;
    float power[HARMONICS_MAX];
};

/* The shape at one timing and gain. */
struct guess {
    double late_share, gain;
    struct harmonics harmonics;
};

static void extend(struct span *span, const struct cycle *cycle, int cycles)
{
    for (; span->cycles < cycles; span->cycles++) {
        const struct harmonics *seen = &cycle_seen(cycle, span->cycles)->harmonics;
        for (int k = 1; k < cycle->fitted_count; k++) {
            span->sum.at[k] += seen->at[k];
            span->power[k] += harmonic_power(seen->at[k]);
        }
    }
}

static void make_guess(const struct cycle *cycle, double late_share, double gain,
                       struct guess *guess)
{
    guess->late_share = late_share;
    guess->gain = gain;
    for (int k = 1; k < cycle->fitted_count; k++)
        guess->harmonics.at[k] = (float)gain * cycle->shape.at[k];
    harmonics_delay(&guess->harmonics, cycle->fitted_count, late_share);
}

/* A matched filter, over every timing at once. */
static void find_best_guess(const struct cycle *cycle, const struct span *span, struct guess *guess)
{
    struct harmonics product;
    double energy = WAVE_TINY;
    for (int k = 1; k < cycle->fitted_count; k++) {
        product.at[k] = span->sum.at[k] * conjf(cycle->shape.at[k]) / cycle->noise[k];
        energy += 2 * harmonic_power(cycle->shape.at[k]) / cycle->noise[k];
    }
    struct period_table match;
    harmonics_tabulate(cycle->transforms, &product, cycle->fitted_count, &match);
    const float *values = match.values + 1;
    int best = 0;
    for (int i = 1; i < match.points; i++)
        best = values[i] > values[best] ? i : best;
    double bend = 2 * values[best] - values[best - 1] - values[best + 1];
    double fraction = bend > 0 ? (values[best + 1] - values[best - 1]) / (2 * bend) : 0;
    make_guess(cycle, remainder((best + fraction) / match.points, 1),
               fmax(values[best], 0) / energy / span->cycles, guess);
}

/*
 * Minus the log likelihood of the span, with noise of unknown power in each harmonic. Breathing in
 * step with the machine can fill one harmonic, but the others then speak against the guess.
 */
static double cost(const struct cycle *cycle, const struct span *span, const struct guess *guess)
{
    double sum = 0;
    for (int k = 1; k < cycle->fitted_count; k++) {
        float complex mean = span->sum.at[k] / (float)span->cycles;
        float scatter = span->power[k] / (float)span->cycles - harmonic_power(mean);
        sum += logf(fabsf(scatter) + harmonic_power(mean - guess->harmonics.at[k]) + WAVE_TINY);
    }
    return sum * span->cycles;
}

static bool differs(const struct cycle *cycle, const struct guess *a, const struct guess *b)
{
    struct harmonics change;
    for (int k = 1; k < cycle->fitted_count; k++)
        change.at[k] = a->harmonics.at[k] - b->harmonics.at[k];
    return cycle_pressure_pa(cycle, &change) > MIN_CHANGE * cycle_pressure_pa(cycle, &a->harmonics);
}

struct jump jump_find(const struct cycle *cycle)
{
    struct guess present;
    struct guess absent;
    struct guess best;
    make_guess(cycle, 0, cycle->gain, &present);
    make_guess(cycle, 0, 0, &absent);
    struct span span = {0};
    struct jump jump = {0};
    double most_odds = cycle->gain > 0 ? MIN_LOG_ODDS : HEARD_LOG_ODDS;
    for (int cycles = 1; cycles <= CYCLE_KEPT && cycles <= cycle->seen_count; cycles *= 2) {
        extend(&span, cycle, cycles);
        find_best_guess(cycle, &span, &best);
        if (!differs(cycle, &present, &best))
            continue;
        double best_cost = cost(cycle, &span, &best);
        double absent_cost = cost(cycle, &span, &absent);
        bool heard = best.gain > MIN_GAIN && absent_cost - best_cost > HEARD_LOG_ODDS;
        double odds = cost(cycle, &span, &present) - (heard ? best_cost : absent_cost);
        if (odds <= most_odds)
            continue;
        most_odds = odds;
        jump = (struct jump){
            .found = true,
            .start = cycle_seen(cycle, cycles - 1)->start + best.late_share * cycle->timing.period,
            .gain = heard ? best.gain : 0,
        };
    }
    return jump;
}

/* Without the first two harmonics, where free timing could as well fit a patient beside a machine.
 */
static double overtone_misfit(const struct cycle *cycle, const struct span *span,
                              const struct guess *guess)
{
    double power = 0;
    for (int k = 3; k < cycle->fitted_count; k++)
        power += harmonic_power(span->sum.at[k] - guess->harmonics.at[k]);
    return power;
}

bool jump_in_every_cycle(const struct cycle *cycle)
{
    int cycles = cycle->seen_count < CYCLE_KEPT ? cycle->seen_count : CYCLE_KEPT;
    double on_time = 0;
    double at_best = 0;
    double late_squares = 0;
    for (int age = 0; age < cycles; age++) {
        struct span span = {1, cycle_seen(cycle, age)->harmonics};
        struct guess guess;
        find_best_guess(cycle, &span, &guess);
        double late_share = remainder(guess.late_share, 0.5); /* whichever bed it is taken for */
        late_squares += late_share * late_share;
        at_best += overtone_misfit(cycle, &span, &guess);
        make_guess(cycle, 0, guess.gain, &guess);
        on_time += overtone_misfit(cycle, &span, &guess);
    }
    return late_squares > cycles * MAX_STRAY * MAX_STRAY && at_best < LEFT_BY_FREE_TIMING * on_time;
}
