#include "dsp/belts/heart.h"

#include <math.h>

#include "base/civil.h"
#include "dsp/belts/overtones.h"
#include "dsp/belts/residue.h"
#include "dsp/fir.h"

/* Any slower, and it could be the breathing itself, or breaths that alternate in size. */
static const double MIN_BEATS_PER_BREATH = 1.7;
/* The edges of the filter, set wide so that those rates pass whole. */
static const double BAND_LOW_HZ = 0.45;
static const double BAND_HIGH_HZ = HEART_BAND_TOP_BPM / MINUTE_S;

/*
 * A beat of 2% of the swing, peak to peak, has a size of 0.006 to 0.01 by its shape. The trace that
 * the heart leaves in airflow alone is about 0.003, and too faint to follow.
 */
static const double MIN_SIZE = 0.0055;
/* Of a harmonic, up to this share is left when breathing has been taken out. */
static const double MIN_KEPT = 0.12;
/* Those remains are smeared. A line this prominent is not, and may lie beside a larger harmonic. */
static const double SHARP_PROMINENCE = 200;
static const double MIN_KEPT_IF_SHARP = 0.04;

/* Of a line's amplitude: what one at half its rate needs, to be the first of a row. */
static const double MIN_IN_A_ROW = 0.3;

/* The third harmonic of a triangular breath stands alone too, but is larger than this. */
static const double MAX_SMALL_SIZE = 0.03;
/* Below this a line is never alone: it has the breathing itself for a neighbour. */
static const double LONE_FROM_HARMONIC = 2.5;
/* In a row of harmonics, one of the neighbours is at least this share of each. */
static const double MAX_NEIGHBOUR = 0.25;
/* A beat with a large second harmonic has at least this share of that in its third. */
static const double MIN_THIRD = 0.2;
/* Of its rate: how far from its place a harmonic is found when the breathing speeds and slows. */
static const double HARMONIC_WANDER = 0.06;
/* Beside the second harmonic, taking the breathing out leaves only a third of a beat. */
static const double MIN_LEFT_SIZE = 0.0018;
/* The taper puts ripples of up to this share beside a large line, and this far from it. */
static const double MAX_RIPPLE = 0.35;
static const double RIPPLE_REACH_BPM = 7;
/* Half the width of a line. */
static const double NEAR_BPM = 2.5;

/* An abdomen with a smaller part in the breath would add more noise than it takes away. */
static const double MAX_CANCELLING_GAIN = 10;

/* Shares of the heart rate: how far it is followed each way, and how far one beat may be off. */
static const double BEAT_BAND = 0.35;
static const double MAX_BEAT_CHANGE = 0.22;

enum {
    BAND_REACH_TICKS = 2 * BELTS_TICK_HZ,
    EDGE_TICKS = BELTS_TICK_HZ, /* at each end, where the filter still rings from the cut */
};

/* One mix of the belts, in the heart's band. All is in usual swings. */
struct view {
    float band[MAX_STRETCH_TICKS], residue[MAX_STRETCH_TICKS];
    struct spectrum whole, left; /* of those two */
    double breath_bpm;           /* 0 without breathing */
};

static double amplitude_near(const struct spectrum *spectrum, double rate_bpm)
{
    return spectrum_highest(spectrum, rate_bpm - NEAR_BPM, rate_bpm + NEAR_BPM);
}

static double lowest_rate_bpm(const struct view *view)
{
    return fmax(HEART_MIN_RATE_BPM, MIN_BEATS_PER_BREATH * view->breath_bpm);
}

/* A heart that keeps its own time is still there when the breathing has been taken out. */
static double rate_out_of_step(const struct view *view)
{
    double low_bpm = lowest_rate_bpm(view);
    struct spectral_line line =
        spectrum_best_line(&view->left, low_bpm, HEART_MAX_RATE_BPM,
                           HEART_MIN_PROMINENCE * pow(2 / view->left.averaged, 1.5));
    double kept = line.prominence > SHARP_PROMINENCE ? MIN_KEPT_IF_SHARP : MIN_KEPT;
    if (line.size == 0 || line.amplitude < kept * amplitude_near(&view->whole, line.rate_bpm))
        return NAN;
    double rate_bpm = overtones_beat_bpm(&view->left, line);
    return rate_bpm >= low_bpm && overtones_beat_size(&view->left, rate_bpm) >= MIN_SIZE ? rate_bpm
                                                                                         : NAN;
}

/* Whether the line could be the second harmonic of a beat that hides among the breathing's. */
static bool may_be_doubled(const struct spectrum *spectrum, struct spectral_line line)
{
    double half_bpm = line.rate_bpm / 2;
    double half = half_bpm < HEART_MIN_RATE_BPM ? 0 : amplitude_near(spectrum, half_bpm);
    bool lacks_third = 3 * half_bpm < HEART_MAX_RATE_BPM &&
                       amplitude_near(spectrum, 3 * half_bpm) < MIN_THIRD * line.amplitude;
    return half > MIN_IN_A_ROW * line.amplitude && half < MAX_SMALL_SIZE && !lacks_third;
}

/* Were the line a harmonic: the one so many places above it, as a share of it. */
static double neighbour(const struct view *view, struct spectral_line line, int places)
{
    double apart_bpm = line.rate_bpm / round(line.rate_bpm / view->breath_bpm);
    return amplitude_near(&view->whole, line.rate_bpm + places * apart_bpm) / line.amplitude;
}

static bool is_overshadowed(const struct spectrum *spectrum, struct spectral_line line,
                            double reach_bpm, double share)
{
    return line.amplitude <
           share * spectrum_highest(spectrum, line.rate_bpm - reach_bpm, line.rate_bpm + reach_bpm);
}

/* Harmonics come in rows, one breathing rate apart or, in a symmetric breath, two. */
static bool stands_alone(const struct view *view, struct spectral_line line)
{
    double harmonic = line.rate_bpm / view->breath_bpm;
    if (line.size > MAX_SMALL_SIZE || is_overshadowed(&view->whole, line, view->breath_bpm / 2, 1))
        return false;
    /* Not below the fifth: the second harmonic can be large in breathing that has no others. */
    bool skips = harmonic > 4.5 && neighbour(view, line, -2) > MAX_NEIGHBOUR &&
                 neighbour(view, line, -3) < neighbour(view, line, -2);
    return !skips && neighbour(view, line, -1) < MAX_NEIGHBOUR &&
           neighbour(view, line, 1) < MAX_NEIGHBOUR && neighbour(view, line, 2) < MAX_NEIGHBOUR;
}

/* Whether it lies off the second harmonic, and some of it outlasts taking the breathing out. */
static bool stands_beside(const struct view *view, struct spectral_line line)
{
    struct spectral_line left = overtones_line_near(&view->left, line.rate_bpm);
    return fabs(line.rate_bpm - 2 * view->breath_bpm) > HARMONIC_WANDER * line.rate_bpm &&
           !is_overshadowed(&view->whole, line, RIPPLE_REACH_BPM, MAX_RIPPLE) &&
           left.prominence > HEART_FAINT_PROMINENCE && left.amplitude > MIN_LEFT_SIZE;
}

/*
 * A heart at or near a multiple of steady breathing goes out with it, or mostly. But it still shows
 * in the whole band, as a small line that is not part of a row of harmonics.
 */
static double rate_in_step(const struct view *view)
{
    for (double from_bpm = lowest_rate_bpm(view); view->breath_bpm > 0;) {
        struct spectral_line line =
            spectrum_first_line(&view->whole, from_bpm, HEART_MAX_RATE_BPM, MIN_SIZE / 2);
        if (line.amplitude == 0)
            break;
        from_bpm = line.rate_bpm + NEAR_BPM;
        if (line.prominence > 2 * HEART_MIN_PROMINENCE && line.amplitude < MAX_SMALL_SIZE &&
            overtones_beat_size(&view->whole, line.rate_bpm) >= MIN_SIZE &&
            (line.rate_bpm > LONE_FROM_HARMONIC * view->breath_bpm ? stands_alone(view, line)
                                                                   : stands_beside(view, line)) &&
            !may_be_doubled(&view->whole, line) &&
            !overtones_suggest_slower(&view->left, line, MIN_BEATS_PER_BREATH * view->breath_bpm))
            return line.rate_bpm;
    }
    return NAN;
}

/*
 * A heart that speeds and slows spreads its line, and the peak need not be its mean rate. Where
 * every beat of the phase stands clear, their spacing tells better.
 */
static double count_beats(const struct stretch *stretch, const float *residue, double line_bpm)
{
    struct fir band_pass;
    double cycles = line_bpm / TICKS_PER_MINUTE;
    fir_design(&band_pass, (int)(3 / cycles), cycles * (1 - BEAT_BAND), cycles * (1 + BEAT_BAND));
    int start = stretch->lead > band_pass.half ? stretch->lead : band_pass.half;
    double first = NAN, last = NAN, before = 0;
    int beats = 0;
    for (int i = start; i < stretch->count - band_pass.half; i++) {
        double now = fir_at(&band_pass, residue + i);
        if (before < 0 && now >= 0) {
            double at = i - now / (now - before);
            if (fabs((at - last) * cycles - 1) > MAX_BEAT_CHANGE)
                return line_bpm;
            first = beats++ ? first : at;
            last = at;
        }
        before = now;
    }
    return beats > 1 ? TICKS_PER_MINUTE * (beats - 1) / (last - first) : line_bpm;
}

static double search(struct view *view, const struct stretch *stretch,
                     const struct belts_breaths *breaths, kiss_fftr_cfg fft)
{
    int inner = stretch->count - 2 * EDGE_TICKS;
    residue_find(stretch, breaths, view->band, view->residue);
    spectrum_measure(&view->whole, fft, view->band + EDGE_TICKS, inner, WEIGH_EVENLY);
    spectrum_measure(&view->left, fft, view->residue + EDGE_TICKS, inner, WEIGH_QUIET);
    double rate_bpm = rate_out_of_step(view);
    return isnan(rate_bpm) ? rate_in_step(view) : count_beats(stretch, view->residue, rate_bpm);
}

static void take_band(const float *wave, int count, double swing, float *band)
{
    struct fir band_pass;
    fir_design(&band_pass, BAND_REACH_TICKS, BAND_LOW_HZ / BELTS_TICK_HZ,
               BAND_HIGH_HZ / BELTS_TICK_HZ);
    fir_apply(&band_pass, wave, count, band);
    for (int i = 0; i < count; i++)
        band[i] /= (float)swing;
}

/* The heart shakes the belts in another proportion than breathing moves them. */
static bool cancel_breathing(const struct stretch *stretch, double swing, float *band)
{
    double both = 0, alone = 0;
    for (int i = BELTS_TICK_HZ / 2; i < stretch->count; i++) {
        double abdomen = stretch->abdomen[i] - stretch->abdomen[i - BELTS_TICK_HZ / 2];
        both += abdomen * (stretch->volume[i] - stretch->volume[i - BELTS_TICK_HZ / 2]);
        alone += abdomen * abdomen;
    }
    if (!(fabs(both) < MAX_CANCELLING_GAIN * alone))
        return false;
    float rest[MAX_STRETCH_TICKS];
    for (int i = 0; i < stretch->count; i++)
        rest[i] = stretch->volume[i] - (float)(both / alone) * stretch->abdomen[i];
    take_band(rest, stretch->count, swing, band);
    return true;
}

double heart_rate_bpm(const struct stretch *stretch, const struct belts_breaths *breaths,
                      double swing, kiss_fftr_cfg fft)
{
    struct view view = {.breath_bpm = isnan(breaths->rate_bpm) ? 0 : breaths->rate_bpm};
    take_band(stretch->volume, stretch->count, swing, view.band);
    double rate_bpm = search(&view, stretch, breaths, fft);
    if (isnan(rate_bpm) && cancel_breathing(stretch, swing, view.band))
        rate_bpm = search(&view, stretch, breaths, fft);
    return rate_bpm;
}
