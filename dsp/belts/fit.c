#include "dsp/belts/fit.h"

#include <math.h>

#include "base/memory.h"
#include "dsp/belts/monitor.h"
#include "dsp/belts/posture.h"

/*
 * Belts and integrated flow pass the same filter, so its shape cancels out. It drops drift, a flow
 * meter's offset, and the noise and heartbeat that would bias the coefficients towards zero.
 */
static const double LOW_HZ = 0.06;
static const double HIGH_HZ = 0.5;
/* Until an offset's first ramp has died away in that filter. */
static const double SETTLE_S = 10;
/* Of use after settling: several breaths. */
static const double MIN_FIT_S = 15;

/* Beyond this error the meter and the belts did not measure the same breaths. */
static const double MAX_ERROR = 0.3;
/* The belts must differ by this share of their power, and by this many times the fit's error. */
static const double MIN_DIFFERENCE = 0.001;
static const double MIN_DIFFERENCE_OVER_ERROR = 4;
/* The standard error of a coefficient, as a share of it. */
static const double MAX_UNCERTAINTY = 0.05;

enum signal {
    THORAX,
    ABDOMEN,
    VOLUME,
    SIGNALS,
};

enum {
    HIGH_PASSES = 2,
    LOW_PASSES = 3,
};

struct sums {
    double samples, readings[VOLUME];           /* of all, for the zeros */
    double settled, products[SIGNALS][SIGNALS]; /* of the filtered signals */
    double phases, swings, swing_squares;       /* of the monitor's tidal volumes */
};

/* From the start, a gap or a change of posture. */
struct fit_run {
    enum posture posture;
    double samples;
    double origins[VOLUME], volume_l, last_flow_l_s;
    double stages[SIGNALS][HIGH_PASSES + LOW_PASSES];
};

struct belts_fit {
    struct belts_settings settings;
    struct belts_fit_request request;
    struct posture_tracker tracker;
    struct belts_monitor *monitor; /* finds the breaths of known volume */
    struct fit_run run;
    struct sums sums[POSTURES];
};

static void on_phase(const struct belts_phase *phase, void *context)
{
    struct sums *sums = &((struct belts_fit *)context)->sums[phase->posture];
    if (isnan(phase->tidal_volume))
        return;
    sums->phases++;
    sums->swings += phase->tidal_volume;
    sums->swing_squares += phase->tidal_volume * phase->tidal_volume;
}

struct belts_fit *belts_fit_new(const struct belts_settings *settings,
                                const struct belts_fit_request *request)
{
    struct belts_fit *fit = memory_new(1, sizeof *fit);
    fit->settings = *settings;
    fit->request = *request;
    fit->tracker.settings = &fit->settings;
    if (request->method == BELTS_KNOWN_VOLUME)
        fit->monitor = belts_monitor_new(settings, &(struct belts_calibration){0},
                                         request->sample_rate_hz, request->has_posture,
                                         (struct belts_listener){on_phase, .context = fit});
    return fit;
}

void belts_fit_free(struct belts_fit *fit)
{
    if (fit)
        belts_monitor_free(fit->monitor);
    free(fit);
}

static double filter(double *stages, double value, double rate_hz)
{
    for (int i = 0; i < HIGH_PASSES + LOW_PASSES; i++) {
        stages[i] +=
            2 * M_PI * (i < HIGH_PASSES ? LOW_HZ : HIGH_HZ) / rate_hz * (value - stages[i]);
        value = i < HIGH_PASSES ? value - stages[i] : stages[i];
    }
    return value;
}

static void add_sample(struct belts_fit *fit, double thorax, double abdomen, double flow_l_s)
{
    struct fit_run *run = &fit->run;
    struct sums *sums = &fit->sums[run->posture];
    double rate_hz = fit->request.sample_rate_hz;
    sums->samples++;
    sums->readings[THORAX] += thorax;
    sums->readings[ABDOMEN] += abdomen;

    /* By trapezoids: rectangles would lag half a sample, which reads as a different mix. */
    run->volume_l += run->samples++ > 0 ? (flow_l_s + run->last_flow_l_s) / 2 / rate_hz : 0;
    run->last_flow_l_s = flow_l_s;
    double values[SIGNALS] = {thorax - run->origins[THORAX], abdomen - run->origins[ABDOMEN],
                              run->volume_l};
    for (int i = 0; i < SIGNALS; i++)
        values[i] = filter(run->stages[i], values[i], rate_hz);
    if (run->samples < SETTLE_S * rate_hz)
        return;
    sums->settled++;
    for (int i = 0; i < SIGNALS; i++)
        for (int j = 0; j < SIGNALS; j++)
            sums->products[i][j] += values[i] * values[j];
}

void belts_fit_feed(struct belts_fit *fit, const struct block *block)
{
    if (fit->monitor)
        belts_monitor_feed(fit->monitor, block);
    for (size_t i = 0; i < block->count; i++) {
        double thorax = block->samples[BELTS_THORAX][i], abdomen = block->samples[BELTS_ABDOMEN][i];
        double time_s = block->start_s + (double)i / fit->request.sample_rate_hz;
        enum posture posture = fit->settings.posture;
        if (fit->request.has_posture)
            posture = posture_follow(&fit->tracker, time_s, block->samples[BELTS_POSTURE][i]);
        if (fit->run.samples == 0 || posture != fit->run.posture || (i == 0 && block->gap_before))
            fit->run = (struct fit_run){posture, .origins = {thorax, abdomen}};
        /* The belts move before a new posture has lasted long enough to count. */
        if (!fit->request.has_posture || fit->tracker.candidate == posture)
            add_sample(fit, thorax, abdomen, fit->monitor ? 0 : block->samples[BELTS_FLOW][i]);
        else
            fit->run.samples = 0;
    }
}

void belts_fit_finish(struct belts_fit *fit)
{
    if (fit->monitor)
        belts_monitor_finish(fit->monitor);
}

bool belts_fit_saw(const struct belts_fit *fit, enum posture posture)
{
    return fit->sums[posture].samples > 0;
}

/* The power of volume - k_thorax * thorax - k_abdomen * abdomen, over that of the volume. */
static double unexplained(const struct sums *sums, const struct belts_coefficients *k)
{
    const double weights[SIGNALS] = {-k->k_thorax, -k->k_abdomen, 1};
    double power = 0;
    for (int i = 0; i < SIGNALS; i++)
        for (int j = 0; j < SIGNALS; j++)
            power += weights[i] * weights[j] * sums->products[i][j];
    return fabs(power / sums->products[VOLUME][VOLUME]);
}

/* False if the belts moved too much alike for the answer to mean anything. */
static bool fit_both(const struct sums *sums, double duration_s, struct belts_coefficients *k)
{
    const double *thorax = sums->products[THORAX], *abdomen = sums->products[ABDOMEN];
    double alone = thorax[THORAX] * abdomen[ABDOMEN];
    double determinant = alone - thorax[ABDOMEN] * thorax[ABDOMEN];
    if (!(determinant > MIN_DIFFERENCE * alone))
        return false;
    k->k_thorax =
        (thorax[VOLUME] * abdomen[ABDOMEN] - abdomen[VOLUME] * thorax[ABDOMEN]) / determinant;
    k->k_abdomen =
        (abdomen[VOLUME] * thorax[THORAX] - thorax[VOLUME] * thorax[ABDOMEN]) / determinant;

    /* What is left of the filtered signals changes about once a second. */
    double blur = unexplained(sums, k) * alone / determinant;
    double smaller_part = fmin(k->k_thorax * k->k_thorax * thorax[THORAX],
                               k->k_abdomen * k->k_abdomen * abdomen[ABDOMEN]) /
                          sums->products[VOLUME][VOLUME];
    return k->k_thorax * k->k_abdomen > 0 && blur < 1 / MIN_DIFFERENCE_OVER_ERROR &&
           sqrt(blur / smaller_part / duration_s) < MAX_UNCERTAINTY;
}

static void fit_gain(const struct sums *sums, double ratio, struct belts_coefficients *k)
{
    const double *thorax = sums->products[THORAX], *abdomen = sums->products[ABDOMEN];
    k->method = BELTS_RATIO;
    k->k_abdomen =
        (ratio * thorax[VOLUME] + abdomen[VOLUME]) /
        (ratio * ratio * thorax[THORAX] + 2 * ratio * thorax[ABDOMEN] + abdomen[ABDOMEN]);
    k->k_thorax = ratio * k->k_abdomen;
}

static bool solve_against_flow(const struct belts_fit *fit, const struct sums *sums,
                               struct belts_fit_result *result, struct error *error)
{
    struct belts_coefficients *k = &result->coefficients;
    double duration_s = sums->settled / fit->request.sample_rate_hz;
    if (duration_s < MIN_FIT_S)
        return FAIL(error, "too short; record at least %.0f s without a break",
                    SETTLE_S + MIN_FIT_S);
    if (sums->products[THORAX][THORAX] == 0 || sums->products[ABDOMEN][ABDOMEN] == 0)
        return FAIL(error, "the %s belt does not move; check its plug",
                    sums->products[THORAX][THORAX] == 0 ? "thorax" : "abdomen");
    result->too_alike = k->method == BELTS_LEAST_SQUARES && !fit_both(sums, duration_s, k);
    if (k->method == BELTS_RATIO || result->too_alike)
        fit_gain(sums, fit->settings.ratio, k);
    double share = sqrt(unexplained(sums, k));
    if (!(share < MAX_ERROR))
        return FAIL(error, "the belts do not follow the flow; check the nose clip, the mouthpiece, "
                           "and that both belts rise when breathing in");
    result->error_percent = 100 * share;
    result->flow_reversed = k->k_abdomen < 0;
    k->k_abdomen = fabs(k->k_abdomen);
    k->k_thorax = fabs(k->k_thorax);
    return true;
}

static bool solve_known_volume(const struct belts_fit *fit, const struct sums *sums,
                               struct belts_fit_result *result, struct error *error)
{
    if (sums->phases == 0)
        return FAIL(error, "no even breaths; record at least 30 s of them, each the full volume");
    double swing = sums->swings / sums->phases;
    double variance = (sums->swing_squares - sums->swings * swing) / (sums->phases - 1);
    result->error_percent = sums->phases > 1 ? 100 * sqrt(fmax(0, variance)) / swing : NAN;
    if (result->error_percent > 100 * MAX_ERROR)
        return FAIL(error, "the breaths differ in size; record only those of the known volume");
    result->coefficients.k_abdomen = fit->request.volume_l / swing;
    result->coefficients.k_thorax = fit->settings.ratio * result->coefficients.k_abdomen;
    return true;
}

bool belts_fit_solve(const struct belts_fit *fit, enum posture posture,
                     struct belts_fit_result *result, struct error *error)
{
    const struct sums *sums = &fit->sums[posture];
    *result = (struct belts_fit_result){
        .coefficients = {fit->request.method,
                         .abdomen_zero = sums->readings[ABDOMEN] / sums->samples,
                         .thorax_zero = sums->readings[THORAX] / sums->samples},
    };
    return fit->request.method == BELTS_KNOWN_VOLUME ? solve_known_volume(fit, sums, result, error)
                                                     : solve_against_flow(fit, sums, result, error);
}

double belts_chamber_volume_l(double radius_mm, double travel_mm)
{
    return M_PI * radius_mm * radius_mm * travel_mm / 3 * 1e-6;
}
