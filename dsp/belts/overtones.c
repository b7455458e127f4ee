#include "dsp/belts/overtones.h"

#include <math.h>

#include "base/stats.h"

/* Of a line's amplitude: what another harmonic of the same beat needs, to count as one. */
static const double MIN_COMPANION = 0.15;
/* Of a line's size: what a faint line at a half or a third of its rate needs to be the beat. */
static const double MIN_FUNDAMENTAL = 0.7;
/* Of its rate: how far a resting heart drifts in a few minutes. */
static const double MAX_DRIFT = 0.07;

/* A heart this slow is given no rate, but its harmonics must not pass for one. */
static const double SLOWEST_BEAT_BPM = 30;

enum {
    HIGHEST_HARMONIC = 5, /* of the slowest heart, at the fastest rate that is searched */
    SIZE_HARMONICS = 3,
};

struct spectral_line overtones_line_near(const struct spectrum *spectrum, double rate_bpm)
{
    const double least_reach_bpm = 1.25; /* a quarter of a line's width */
    double reach_bpm = fmax(least_reach_bpm, 0.02 * rate_bpm);
    return spectrum_line(spectrum, rate_bpm - reach_bpm, rate_bpm + reach_bpm);
}

double overtones_beat_size(const struct spectrum *spectrum, double rate_bpm)
{
    double squares = 0;
    for (int n = 1; n <= SIZE_HARMONICS && n * rate_bpm < HEART_BAND_TOP_BPM; n++) {
        struct spectral_line harmonic = overtones_line_near(spectrum, n * rate_bpm);
        squares += harmonic.prominence > HEART_FAINT_PROMINENCE ? harmonic.size * harmonic.size : 0;
    }
    return sqrt(squares);
}

/* Were the line the nth harmonic: how many others show that a faster beat would not have. */
static int count_companions(const struct spectrum *spectrum, struct spectral_line line, int n)
{
    double beat_bpm = line.rate_bpm / n;
    int count = 0;
    for (int k = 1; k <= n + 1 && k * beat_bpm < HEART_BAND_TOP_BPM; k++) {
        if (k == n || (k % 2 == 0 && n % 2 == 0))
            continue;
        struct spectral_line other = overtones_line_near(spectrum, k * beat_bpm);
        count += other.prominence > HEART_MIN_PROMINENCE &&
                 other.amplitude > MIN_COMPANION * line.amplitude;
    }
    return count;
}

/* Which harmonic the line is by most companions, and how many they are. */
static int likeliest_harmonic(const struct spectrum *spectrum, struct spectral_line line,
                              double slowest_bpm, int *companions)
{
    int best = 1;
    *companions = 0;
    for (int n = 2; n <= HIGHEST_HARMONIC && line.rate_bpm / n >= slowest_bpm; n++) {
        int count = count_companions(spectrum, line, n);
        if (count > *companions) {
            *companions = count;
            best = n;
        }
    }
    return best;
}

bool overtones_suggest_slower(const struct spectrum *spectrum, struct spectral_line line,
                              double least_bpm)
{
    double slowest_bpm = stats_clamp(least_bpm, SLOWEST_BEAT_BPM, HEART_MIN_RATE_BPM);
    int companions;
    return likeliest_harmonic(spectrum, line, slowest_bpm, &companions) > 1;
}

double overtones_beat_bpm(const struct spectrum *spectrum, struct spectral_line line)
{
    int companions;
    int harmonic = likeliest_harmonic(spectrum, line, SLOWEST_BEAT_BPM, &companions);
    if (companions >= 2)
        return line.rate_bpm / harmonic;
    bool in_doubt = companions > 0;
    for (int n = (int)fmin(SIZE_HARMONICS, line.rate_bpm / HEART_MIN_RATE_BPM); n >= 2; n--) {
        struct spectral_line below = overtones_line_near(spectrum, line.rate_bpm / n);
        if (below.prominence > HEART_FAINT_PROMINENCE && below.size > MIN_FUNDAMENTAL * line.size &&
            (companions == 0 || n == harmonic))
            return line.rate_bpm / n;
        in_doubt |= below.amplitude > line.size; /* noise could hide the beat there */
    }
    return in_doubt ? NAN : line.rate_bpm;
}

double overtones_follow(struct overtones_memory *memory, double rate_bpm)
{
    int same = 0, slower = 0;
    for (int i = 0; i < OVERTONES_MEMORY_PHASES; i++) {
        double times = rate_bpm / memory->rates_bpm[i];
        if (times < HIGHEST_HARMONIC + 0.5 && fabs(times / round(times) - 1) < MAX_DRIFT) {
            same += round(times) == 1;
            slower += round(times) > 1;
        }
    }
    memory->rates_bpm[memory->next] = rate_bpm;
    memory->next = (memory->next + 1) % OVERTONES_MEMORY_PHASES;
    return slower > 0 && 2 * slower >= same ? NAN : rate_bpm;
}
