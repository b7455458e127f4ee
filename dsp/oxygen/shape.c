#include "dsp/oxygen/shape.h"

#include <float.h>
#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* Beds mostly differ in size alone, so any other difference must stand twice as clear of noise. */
static const float DIFFERENCE_CAUTION = 2;

enum {
    /* Ticks either side, over which a shape's power is compared with the noise in it. */
    COMMON_REACH = 10,
    DIFFERENCE_REACH = 20,
};

struct part shape_read_turn(const struct shape *shape, struct past slope, double at, float *out)
{
    double start = at - SHAPE_MARGIN;
    int whole = (int)floor(start);
    struct part part = {1 - slope.count - whole, -2 - whole};
    part.from = part.from < 0 ? 0 : part.from;
    part.to = part.to > shape->length ? shape->length : part.to;
    if (part.to <= part.from)
        return (struct part){0};
    wave_resample(slope.now, start + part.from, part.to - part.from, out + part.from);
    return part;
}

static double usual_misfit(const struct turn *turns, int count)
{
    double misfits[MAX_TURNS];
    for (int i = 0; i < count; i++)
        misfits[i] = fminf(turns[i].misfit, FLT_MAX);
    return stats_median(misfits, (size_t)count) + WAVE_TINY;
}

/* A turn with a cough in it counts for little. Returns the mean square of the turns. */
static double take_means(struct shape *shape, struct past slope, const struct turn *turns,
                         int count)
{
    double usual = usual_misfit(turns, count);
    float weights[2][SHAPE_MAX_TICKS] = {{0}};
    double squares = 0;
    double total = WAVE_TINY;
    for (const struct turn *turn = turns; turn < turns + count; turn++) {
        float seen[SHAPE_MAX_TICKS];
        struct part part = shape_read_turn(shape, slope, turn->at, seen);
        float weight = (float)(usual / (usual + turn->misfit));
        for (int i = part.from; i < part.to; i++) {
            shape->slope[turn->bed][i] += weight * seen[i];
            weights[turn->bed][i] += weight;
        }
        squares += weight * wave_dot(seen + part.from, seen + part.from, part.to - part.from);
        total += weight * (double)(part.to - part.from);
    }
    for (int bed = 0; bed < 2; bed++)
        for (int i = 0; i < shape->length; i++)
            shape->slope[bed][i] /= weights[bed][i] + WAVE_TINY;
    return squares / total;
}

/* A Wiener gain that follows time: where a shape is no larger than its noise, it is noise. */
static void shrink(float *wave, int count, float noise, int reach)
{
    float sums[SHAPE_MAX_TICKS + 1] = {0};
    for (int i = 0; i < count; i++)
        sums[i + 1] = sums[i] + wave[i] * wave[i];
    for (int i = 0; i < count; i++) {
        int low = i < reach ? 0 : i - reach;
        int high = i + reach >= count ? count : i + reach + 1;
        float power = (sums[high] - sums[low]) / (float)(high - low);
        wave[i] *= power > noise ? 1 - noise / power : 0;
    }
}

/* What the beds share is seen twice as often as either, and so holds half as much of the patient.
 */
static void denoise(struct shape *shape, float noise)
{
    int count = shape->length;
    float common[SHAPE_MAX_TICKS] = {0};
    float difference[SHAPE_MAX_TICKS] = {0};
    float offset = (wave_mean(shape->slope[0] + SHAPE_MARGIN, count - 2 * SHAPE_MARGIN) +
                    wave_mean(shape->slope[1] + SHAPE_MARGIN, count - 2 * SHAPE_MARGIN)) /
                   2;
    for (int i = 0; i < count; i++) {
        common[i] = (shape->slope[0][i] + shape->slope[1][i]) / 2 - offset;
        difference[i] = (shape->slope[0][i] - shape->slope[1][i]) / 2;
    }
    float energy = wave_dot(common, common, count) + WAVE_TINY;
    float lean = wave_dot(difference, common, count) / (energy + noise);
    for (int i = 0; i < count; i++)
        difference[i] -= lean * common[i];
    shape->difference = wave_dot(difference, difference, count) / energy;

    shrink(common, count, noise, COMMON_REACH);
    shrink(difference, count, DIFFERENCE_CAUTION * noise, DIFFERENCE_REACH);
    for (int i = 0; i < count; i++) {
        shape->slope[0][i] = (1 + lean) * common[i] + difference[i];
        shape->slope[1][i] = (1 - lean) * common[i] - difference[i];
    }
    shape->lean = lean;
    shape->lean_error = sqrt(noise / (double)(wave_dot(common, common, count) + WAVE_TINY));
}

void shape_average(struct shape *shape, struct past slope, const struct turn *turns, int count,
                   double period_ticks)
{
    *shape = (struct shape){.length = (int)period_ticks + 2 * SHAPE_MARGIN};
    double unexplained = take_means(shape, slope, turns, count);
    for (int bed = 0; bed < 2; bed++)
        unexplained -=
            wave_dot(shape->slope[bed], shape->slope[bed], shape->length) / (2.0 * shape->length);
    denoise(shape, (float)(fmax(unexplained, 0) / (slope.count / period_ticks - 2)));
}

void shape_blend(struct shape *shape, const struct shape *old, float share)
{
    int count = shape->length < old->length ? shape->length : old->length;
    for (int bed = 0; bed < 2; bed++)
        for (int i = 0; i < count; i++)
            shape->slope[bed][i] += share * (old->slope[bed][i] - shape->slope[bed][i]);
}
