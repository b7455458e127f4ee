#include "dsp/oxygen/occupancy.h"

#include <math.h>

#include "base/tubing.h"

/* Of the last phase's size: what the filters carry over into a silent one. */
static const double CARRIED_OVER = 0.08;
/* Of the machine's pace: a faint rhythm this near to it may be what the machine leaves. */
static const double ECHO_PACE = 0.03;
/* Hiss hides breaths of up to this many times its own size. */
static const double HISS_HIDES = 2;
/* Of the height of a sine from trough to peak: its size. */
static const double SIZE_PER_AMPLITUDE = 1 / M_PI;
/* A silence of up to this, in whole phases, is an apnea. With the phases around it, that is 90 s.
 */
static const double MAX_SILENT_S = 45;
/* The usual size follows the counted breaths with this time constant. */
static const double USUAL_S = 1800;
/* Taken for a patient who has not been heard yet: quiet breathing through a cannula. */
static const double ASSUMED_PA = 3;
/* Of the usual breaths: what the machine leaves could be shallow ones, unless it is less than this.
 */
static const double SHALLOW_SHARE = 1.0 / 6;
/* The time constant with which the size of the turns may change, in turns. */
static const double GAIN_TURNS = 0.25;

enum {
    MIN_COUNTED = 4, /* phases in a spell before it says what is usual; chance gives fewer */
};

void occupancy_init(struct occupancy *occupancy)
{
    *occupancy = (struct occupancy){.usual_pa = NAN};
}

/* Fading sums of two waves, forth and back. Together they take no longer than one would. */
static void blur(float *a, float *b, int count, double time_constant_ticks)
{
    float kept = (float)(1 - 1 / time_constant_ticks);
    for (int i = 1; i < count; i++) {
        a[i] += kept * a[i - 1];
        b[i] += kept * b[i - 1];
    }
    for (int i = count - 2; i >= 0; i--) {
        a[i] += kept * a[i + 1];
        b[i] += kept * b[i + 1];
    }
}

double occupancy_unexplained_pa(const float *own, const float *rest, int count, double turn_ticks)
{
    float shared[MAX_PHASE_TICKS] = {0};
    float power[MAX_PHASE_TICKS] = {0};
    float offset = wave_mean(rest, count);
    for (int i = 0; i < count; i++) {
        shared[i] = (rest[i] - offset) * own[i];
        power[i] = own[i] * own[i] + WAVE_TINY;
    }
    blur(shared, power, count, GAIN_TURNS * turn_ticks);
    for (int i = 0; i < count; i++)
        shared[i] = rest[i] - own[i] * shared[i] / power[i];
    return wave_pressure_size(shared, count);
}

static enum breath_sign find_sign(const struct occupancy *occupancy, const struct hearing *hearing)
{
    const struct breaths *breaths = hearing->breaths;
    if (breaths->amplitude_pa < hearing->settings->min_amplitude_pa || hearing->hiss ||
        hearing->machine_alone)
        return SIGN_NONE;
    /* Breathing in step is partly learnt as the machine's shape, and then echoes at its pace. */
    bool echo = fabs(breaths->rate_bpm / hearing->machine_bpm - 1) < ECHO_PACE;
    double share = hearing->countable && !echo ? OCCUPANCY_RHYTHM_SHARE : 1;
    if (hearing->unexplained_pa < share * hearing->leftover_pa)
        return SIGN_NONE;
    if (hearing->machine_like)
        return SIGN_MACHINE_LIKE;
    if (hearing->countable)
        return SIGN_RHYTHM;
    if (hearing->unexplained_pa < CARRIED_OVER * occupancy->last_pa)
        return SIGN_NONE;
    return isnan(breaths->rate_bpm) || hearing->disturbed ? SIGN_STIRRING : SIGN_BREATHS;
}

static void learn_usual(struct occupancy *occupancy, const struct hearing *hearing)
{
    /* The whole size includes what uneven turns leave, and the unexplained lacks some breath. */
    double size_pa = sqrt(hearing->breaths->size_pa * hearing->unexplained_pa);
    if (isnan(occupancy->usual_pa))
        occupancy->usual_pa = size_pa;
    occupancy->usual_pa *= pow(size_pa / occupancy->usual_pa, hearing->settings->phase_s / USUAL_S);
}

void occupancy_update(struct occupancy *occupancy, const struct hearing *hearing)
{
    enum breath_sign sign = find_sign(occupancy, hearing);
    occupancy->silent_s = sign == SIGN_NONE ? occupancy->silent_s + hearing->settings->phase_s : 0;
    if (sign == SIGN_MACHINE_LIKE) {
        occupancy->present = false;
    } else if (occupancy->present) {
        occupancy->present = occupancy->silent_s <= MAX_SILENT_S;
    } else {
        bool lasting = sign >= SIGN_BREATHS && occupancy->sign >= SIGN_BREATHS;
        bool from_start = !occupancy->known && sign != SIGN_NONE && !hearing->disturbed;
        occupancy->present = sign == SIGN_RHYTHM || lasting || from_start;
    }
    bool counted = sign >= SIGN_BREATHS && hearing->settled;
    occupancy->counted = occupancy->present ? occupancy->counted + counted : 0;
    if (counted && occupancy->counted >= MIN_COUNTED)
        learn_usual(occupancy, hearing);
    occupancy->known = true;
    occupancy->sign = sign;
    occupancy->left_pa = hearing->machine_pa > 0 ? hearing->unexplained_pa : 0;
    occupancy->last_pa = hearing->breaths->size_pa;
    double noise_pa = hearing->hiss ? HISS_HIDES * hearing->breaths->size_pa : 0;
    occupancy->in_hiss = noise_pa > hearing->leftover_pa;
    occupancy->floor_pa = fmax(fmax(hearing->leftover_pa, noise_pa),
                               SIZE_PER_AMPLITUDE * hearing->settings->min_amplitude_pa);
}

double occupancy_margin(const struct occupancy *occupancy)
{
    return occupancy->usual_pa / occupancy->floor_pa;
}

bool occupancy_is_masked(const struct occupancy *occupancy)
{
    double usual_pa = isnan(occupancy->usual_pa) ? ASSUMED_PA : occupancy->usual_pa;
    return usual_pa < OXYGEN_MIN_MARGIN * occupancy->floor_pa ||
           SHALLOW_SHARE * usual_pa < occupancy->left_pa;
}
