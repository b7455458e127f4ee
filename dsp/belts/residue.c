#include "dsp/belts/residue.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

/* Shapes that differ by less than this share of a swing are equally good models. Much lower, and
 * a heartbeat in step would be what makes two breaths alike. */
static const double SAME_SHAPE = 0.06;
/* A model is scaled to the stroke's size, but one far off in size is a different kind of breath. */
static const double MAX_SCALE = 2;

enum {
    SHAPE_STRIDE = 3, /* ticks between the points at which shapes are compared */
};

/* The ticks from the stroke before to the stroke after, and what like strokes did there. */
struct model {
    const struct stroke *stroke;
    int from, to;
    float sums[MAX_STRETCH_TICKS], weights[MAX_STRETCH_TICKS];
};

/* Another stroke, moved onto the model's: tick i lies `part` past its tick i + shift. */
struct overlay {
    int from, to, shift;
    float part, scale;
};

static struct overlay overlay_of(const struct model *model, const struct stroke *other, int count)
{
    double distance = other->at - model->stroke->at;
    int shift = (int)floor(distance);
    return (struct overlay){
        .from = model->from + shift < 0 ? -shift : model->from,
        .to = model->to + shift > count - 1 ? count - 1 - shift : model->to,
        .shift = shift,
        .part = (float)(distance - shift),
        .scale = (float)stats_clamp(model->stroke->swing / other->swing, 1 / MAX_SCALE, MAX_SCALE),
    };
}

static float overlaid(const struct overlay *overlay, const float *wave, int i)
{
    const float *at = wave + i + overlay->shift;
    return overlay->scale * (at[0] + overlay->part * (at[1] - at[0]));
}

/* From 1 for the same shape down to 0. */
static float correlation(const struct model *model, const struct overlay *overlay,
                         const float *volume)
{
    double sum = 0, squares = 0, count = 0;
    for (int i = overlay->from; i < overlay->to; i += SHAPE_STRIDE) {
        double difference = volume[i] - overlaid(overlay, volume, i);
        sum += difference;
        squares += difference * difference;
        count++;
    }
    if (count < 2)
        return 0;
    double same = SAME_SHAPE * model->stroke->swing;
    double unlike = fmax(0, squares - sum * sum / count) / count / (same * same);
    return (float)(1 / ((1 + unlike) * (1 + unlike)));
}

static void build_model(struct model *model, const struct stretch *stretch,
                        const struct belts_breaths *breaths, int index, const float *band)
{
    const struct stroke *stroke = model->stroke = &breaths->strokes[index];
    model->from = index > 0 ? (int)ceil(stroke[-1].at) : 0;
    model->to = index + 1 < breaths->count ? (int)ceil(stroke[1].at) : stretch->count;
    for (int i = model->from; i < model->to; i++)
        model->sums[i] = model->weights[i] = 0;
    for (int other = index % 2; other < breaths->count; other += 2) {
        if (other == index)
            continue;
        struct overlay overlay = overlay_of(model, &breaths->strokes[other], stretch->count);
        float weight = correlation(model, &overlay, stretch->volume);
        for (int i = overlay.from; i < overlay.to; i++) {
            model->sums[i] += weight * overlaid(&overlay, band, i);
            model->weights[i] += weight;
        }
    }
}

/* Each model counts fully at its own stroke, and fades out towards the strokes beside it. */
static double share_at(const struct belts_breaths *breaths, int index, int tick)
{
    const struct stroke *strokes = breaths->strokes;
    int neighbour = tick < strokes[index].at ? index - 1 : index + 1;
    if (neighbour < 0 || neighbour == breaths->count)
        return 1;
    double near = (strokes[neighbour].at - tick) / (strokes[neighbour].at - strokes[index].at);
    return near * near * (3 - 2 * near);
}

void residue_find(const struct stretch *stretch, const struct belts_breaths *breaths,
                  const float *band, float *residue)
{
    struct model model = {0};
    memcpy(residue, band, (size_t)stretch->count * sizeof *band);
    for (int index = 0; index < breaths->count; index++) {
        build_model(&model, stretch, breaths, index, band);
        for (int i = model.from; i < model.to; i++)
            if (model.weights[i] > 0)
                residue[i] -= (float)share_at(breaths, index, i) * model.sums[i] / model.weights[i];
    }
}
