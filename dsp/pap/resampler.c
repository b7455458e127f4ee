#include "dsp/pap/resampler.h"

#include "dsp/pap/tick.h"

/* A dropout of up to 0.2 s at 10 Hz hides no breath, and is not worth losing an event over. */
enum {
    LONGEST_HOLD_TICKS = 8
};

/* Gives the mean of the gathered samples, as every tick before `end`. */
static void give_ticks(struct pap_resampler *resampler, int64_t end)
{
    double means[PAP_MAX_CHANNELS] = {0};
    for (size_t c = 0; c < resampler->channels; c++) {
        means[c] = resampler->sums[c] / (double)resampler->count;
        resampler->sums[c] = 0;
    }
    resampler->count = 0;
    for (; resampler->index < end; resampler->index++)
        resampler->tick(resampler->context, (double)resampler->index * PAP_TICK_S, means);
}

static void move_to(struct pap_resampler *resampler, int64_t index)
{
    if (resampler->count == 0) {
        resampler->index = index;
    } else if (index - resampler->index <= LONGEST_HOLD_TICKS) {
        give_ticks(resampler, index);
    } else {
        give_ticks(resampler, resampler->index + 1);
        resampler->gap(resampler->context);
        resampler->index = index;
    }
}

/* The short cut for samples that come one to a tick: gives those from `first` to before `end`. */
static void pass_on(struct pap_resampler *resampler, const struct block *block, size_t first,
                    size_t end)
{
    double values[PAP_MAX_CHANNELS] = {0};
    for (size_t i = first; i < end; i++, resampler->index++) {
        for (size_t c = 0; c < resampler->channels; c++)
            values[c] = block->samples[c][i];
        resampler->tick(resampler->context, (double)resampler->index * PAP_TICK_S, values);
    }
}

void pap_resampler_push(struct pap_resampler *resampler, const struct block *block)
{
    double first = block->start_s * PAP_TICK_HZ + 0.5;
    double step = PAP_TICK_HZ / resampler->rate_hz;
    for (size_t i = 0; i < block->count; i++) {
        int64_t index = (int64_t)(first + (double)i * step);
        if (index > resampler->index)
            move_to(resampler, index);
        /* The last sample is gathered as usual, since the next block may add to its tick. */
        if (step == 1 && resampler->count == 0 && index == resampler->index) {
            pass_on(resampler, block, i, block->count - 1);
            i = block->count - 1;
        }
        for (size_t c = 0; c < resampler->channels; c++)
            resampler->sums[c] += block->samples[c][i];
        resampler->count++;
    }
}

void pap_resampler_finish(struct pap_resampler *resampler)
{
    /* The last sample stands for a whole sampling period. */
    int64_t ticks = 1 + (int64_t)(PAP_TICK_HZ / resampler->rate_hz - 0.5);
    if (resampler->count > 0)
        give_ticks(resampler, resampler->index + ticks);
}
