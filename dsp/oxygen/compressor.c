#include "dsp/oxygen/compressor.h"

#include <math.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/oxygen/ticks.h"
#include "dsp/oxygen/wave.h"

/* Motors turn 23 to 29 times a second. The band leaves out breathing, and mains hum. */
static const double LOW_HZ = 15;
static const double HIGH_HZ = 38;
/* A tone folded any lower could be the breathing itself. */
static const double LOW_FOLDED_HZ = 1.25;
/* A heartbeat and its first harmonic stay below this, and are never this prominent and loud. */
static const double HEART_HZ = 3;
static const float PUREST = 300;
static const float HEART_SHARE = 0.02F;
/* Faster samples are averaged down to this or less, so that the band keeps forty bins. */
static const double MAX_POINT_RATE_HZ = 250;
/* A tone's power over that of the bins around it: far beyond what noise reaches. */
static const float MIN_PROMINENCE = 80;
/* Of the signal's power. Rounding turns a bench test's sine into lines of a tenth of this. */
static const float MIN_TONE_SHARE = 1e-5F;
/* A folded tone lies among the lines of machine and patient, and must pass other tests too. */
static const float MIN_FOLDED_PROMINENCE = 15;
/* A folded tone's power over that of any other in the band. */
static const float MIN_LEAD = 3;
/* The notch is 0.3 Hz wide, for a motor whose speed wanders. */
static const float NOTCH_POLE = 0.9F;

enum {
    BINS = COMPRESSOR_POINTS / 2 + 1,
    SKIRT = 3,  /* bins over which the taper spreads a tone */
    AROUND = 5, /* bins compared on either side of that */
};

/* Mirrored past its end, as the spectrum of any sampled signal is. */
struct spectrum {
    float power[BINS + SKIRT + AROUND];
    double bin_hz;
    float whole; /* how high one bin would be, with all of the power in it */
};

void compressor_init(struct compressor *compressor, double sample_rate_hz)
{
    *compressor = (struct compressor){sample_rate_hz, .fft = fft_new(COMPRESSOR_POINTS)};
    for (int i = 0; i < COMPRESSOR_POINTS; i++)
        compressor->taper[i] = (float)(1 - cos(2 * M_PI * i / COMPRESSOR_POINTS));
}

void compressor_finish(struct compressor *compressor)
{
    free(compressor->fft);
}

void compressor_listen(struct compressor *compressor, const float *samples, size_t count)
{
    while (count > 0) {
        size_t room = COMPRESSOR_RING - compressor->next;
        size_t part = count < room ? count : room;
        memcpy(compressor->ring + compressor->next, samples, part * sizeof(float));
        compressor->next = (compressor->next + part) % COMPRESSOR_RING;
        samples += part;
        count -= part;
    }
}

static void take_spectrum(const struct compressor *compressor, struct spectrum *spectrum)
{
    size_t stride = (size_t)ceil(compressor->sample_rate_hz / MAX_POINT_RATE_HZ);
    size_t at = compressor->next - stride * COMPRESSOR_POINTS;
    float points[COMPRESSOR_POINTS] = {0};
    for (int i = 0; i < COMPRESSOR_POINTS; i++)
        for (size_t j = 0; j < stride; j++)
            points[i] += compressor->ring[at++ % COMPRESSOR_RING];
    spectrum->whole =
        wave_variance(points, COMPRESSOR_POINTS) * COMPRESSOR_POINTS * COMPRESSOR_POINTS / 2;
    for (int i = 0; i < COMPRESSOR_POINTS; i++)
        points[i] *= compressor->taper[i];

    kiss_fft_cpx bins[BINS];
    kiss_fftr(compressor->fft, points, bins);
    for (int bin = 0; bin < BINS + SKIRT + AROUND; bin++)
        spectrum->power[bin] = fft_power(bins[bin < BINS ? bin : COMPRESSOR_POINTS - bin]);
    spectrum->bin_hz = compressor->sample_rate_hz / (double)stride / COMPRESSOR_POINTS;
}

static bool is_prominent(const struct spectrum *spectrum, int bin, float ratio)
{
    const float *power = &spectrum->power[bin];
    float around = 0;
    for (int off = SKIRT; off < SKIRT + AROUND; off++)
        around += power[-off] + power[off];
    return *power > MIN_TONE_SHARE * spectrum->whole && *power > ratio * around / (2 * AROUND);
}

/* Not the loudest bin, which may be a humidifier's. */
static bool has_tone(const struct spectrum *spectrum)
{
    for (int bin = (int)(LOW_HZ / spectrum->bin_hz); bin < BINS; bin++)
        if (bin * spectrum->bin_hz < HIGH_HZ && is_prominent(spectrum, bin, MIN_PROMINENCE))
            return true;
    return false;
}

/* NAN without one. */
static double folded_tone_hz(const struct spectrum *spectrum)
{
    const float *power = spectrum->power;
    int low = (int)ceil(LOW_FOLDED_HZ / spectrum->bin_hz);
    int peak = low;
    for (int bin = low; bin < BINS; bin++)
        peak = power[bin] > power[peak] ? bin : peak;
    /* Harmonics come in a series, each weaker than the last, which is at most an octave lower. */
    for (int bin = (int)fmin(low, 0.45 * peak); bin < BINS; bin++)
        if (abs(bin - peak) >= SKIRT && (bin < low ? 1 : MIN_LEAD) * power[bin] > power[peak])
            return NAN;
    if (!is_prominent(spectrum, peak, MIN_FOLDED_PROMINENCE))
        return NAN;
    /* Exact for this taper. */
    float below = sqrtf(power[peak - 1]);
    float above = sqrtf(power[peak + 1]);
    float off = 2 * (above - below) / (below + 2 * sqrtf(power[peak]) + above);
    return ((float)peak + off) * spectrum->bin_hz;
}

static bool outdoes_heartbeat(const struct spectrum *spectrum, double tone_hz)
{
    int bin = (int)fmin(round(tone_hz / spectrum->bin_hz), BINS - 1);
    return is_prominent(spectrum, bin, PUREST) &&
           spectrum->power[bin] > HEART_SHARE * spectrum->whole;
}

/* An all-pass turns the tone upside down and leaves the rest; the two then add up to a notch. */
static void notch(float *memory, double tone_hz, float *slope, int ticks)
{
    float square = NOTCH_POLE * NOTCH_POLE;
    float turn = -(1 + square) * (float)cos(2 * M_PI * tone_hz / TICK_HZ);
    for (int i = 0; i < ticks; i++) {
        float inner = slope[i] - turn * memory[0] - square * memory[1];
        slope[i] = (slope[i] + square * inner + turn * memory[0] + memory[1]) / 2;
        memory[1] = memory[0];
        memory[0] = inner;
    }
}

bool compressor_silence(struct compressor *compressor, float *slope, int ticks)
{
    struct spectrum spectrum;
    take_spectrum(compressor, &spectrum);
    if (compressor->sample_rate_hz >= COMPRESSOR_CLEAR_HZ)
        return has_tone(&spectrum);

    double tone_hz = folded_tone_hz(&spectrum);
    /* Any higher, and averaging into ticks has already removed it. */
    if (tone_hz <= TICK_HZ - LOW_FOLDED_HZ)
        compressor->notch_hz = tone_hz;
    /* It stays on when a cough drowns the tone, or the machine would seem to change shape. */
    if (compressor->notch_hz > 0)
        notch(compressor->notch, compressor->notch_hz, slope, ticks);
    /* Slower, it may be the heartbeat, which is as well removed but says nothing of a machine. */
    return tone_hz > HEART_HZ || (!isnan(tone_hz) && outdoes_heartbeat(&spectrum, tone_hz));
}
