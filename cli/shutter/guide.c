#include "cli/shutter/guide.h"

#include <math.h>

#include "cli/bench/console.h"
#include "dsp/shutter/finder.h"
#include "dsp/shutter/measure.h"
#include "dsp/shutter/summary.h"

/* If samples stop for this long, the shutter opens by itself: somebody is breathing against it. */
static const double STALE_S = 0.5;
/* How long the shutter waits for a breath, and how long a trial takes to be measured after it. */
static const double PATIENCE_S = 30;
static const double RESULT_S = 1.5;
/* More than a sensor's offset, and less than a breath through the tube. */
static const double AT_REST[RIG_CHANNELS] = {50, 0.3};
/* Within reach of a child, and under a child's limit. */
static const double CHILD_OPENING_PA = 700;

enum {
    ATTEMPTS_PER_TRIAL = 3
};

enum step {
    STEP_REST,
    STEP_CLOSED,
    STEP_OPEN,
};

struct guide {
    struct guide_plan plan;
    struct rig *rig;
    struct shutter_trials *trials;
    struct shutter_finder finder;
    struct shutter_release release;
    enum step step;
    double until_s; /* when the step runs out, counted as in struct block */
    int attempts;
    bool done;
};

double guide_opening_pa(bool child, double suggested_pa)
{
    if (child)
        return CHILD_OPENING_PA;
    return isnan(suggested_pa) ? shutter_next_opening_pa(0) : suggested_pa;
}

static void enter(struct guide *guide, enum step step, double duration_s)
{
    guide->step = step;
    guide->until_s = guide->rig->time_s + duration_s;
}

static void rest(struct guide *guide)
{
    enter(guide, STEP_REST, guide->plan.rest_s);
    guide->done = (int)guide->trials->accepted >= guide->plan.wanted ||
                  guide->attempts >= ATTEMPTS_PER_TRIAL * guide->plan.wanted;
}

static void on_trial(const struct shutter_trial *trial, void *context)
{
    struct guide *guide = context;
    shutter_trials_add(trial, guide->trials);
    if (trial->verdict != SHUTTER_ACCEPTED) {
        fprintf(stderr, "  Rejected. %s\n", shutter_advice(trial->verdict));
    } else {
        fprintf(stderr, "  Good: %.0f Pa s/L. Breathe normally.\n",
                trial->resistance_intercept_pa_s_l);
        if (guide->plan.adapt)
            guide->finder.settings.opening_pa =
                guide_opening_pa(guide->plan.settings.child,
                                 shutter_next_opening_pa(trial->resistance_intercept_pa_s_l));
    }
    rest(guide);
}

static void close_shutter(struct guide *guide)
{
    const struct rig *rig = guide->rig;
    guide->attempts++;
    fprintf(stderr,
            "Trial %zu of %d: breathe in deeply, seal your lips round the mouthpiece, and relax.\n",
            guide->trials->accepted + 1, guide->plan.wanted);
    if (guide->plan.rule == SHUTTER_BY_HAND)
        fputs(rig->coil.guard ? "  Press the space bar to open the shutter.\n"
                              : "  Hold the shutter closed, and open it after half a second.\n",
              stderr);
    shutter_release_init(&guide->release, guide->plan.rule, &guide->finder.settings,
                         rig->source->rate_hz);
    enter(guide, STEP_CLOSED, PATIENCE_S);
}

static void take_block(struct guide *guide, const struct block *block)
{
    for (size_t i = 0; guide->step == STEP_CLOSED && i < block->count; i++)
        if (shutter_release_due(&guide->release, block->samples[RIG_PRESSURE][i]))
            enter(guide, STEP_OPEN, RESULT_S);
    shutter_finder_feed(&guide->finder, block);
    if (guide->done || guide->rig->time_s < guide->until_s)
        return;
    if (guide->step == STEP_REST) {
        close_shutter(guide);
    } else {
        fputs(guide->step == STEP_CLOSED
                  ? "  No breath was seen. Check the seal of the lips, and the nose clip.\n"
                  : "  No flow followed. Check that the shutter opens.\n",
              stderr);
        rest(guide);
    }
}

static bool take_samples(struct guide *guide, struct error *error)
{
    if (guide->step == STEP_CLOSED && rig_silence_s(guide->rig) > STALE_S) {
        fputs("  The sensor fell silent, so the shutter has opened.\n", stderr);
        rest(guide);
    }
    struct block block;
    enum source_result result;
    while ((result = rig_read(guide->rig, &block, error)) == SOURCE_BLOCK)
        take_block(guide, &block);
    return result == SOURCE_AGAIN;
}

static void take_keys(struct guide *guide, struct console *console)
{
    for (int key; (key = console_key(console));) {
        if (key == 'q')
            guide->done = true;
        else if (key == ' ' && guide->step == STEP_CLOSED)
            enter(guide, STEP_OPEN, RESULT_S);
    }
}

static bool zero_sensors(struct rig *rig, struct error *error)
{
    fputs("Zeroing the sensors: keep off the mouthpiece.\n", stderr);
    bool zeroed;
    return rig_zero(rig, AT_REST, &zeroed, error) &&
           (zeroed || console_interrupted() ||
            FAIL(error, "the sensors do not read zero; keep off the mouthpiece at the start, and "
                        "check their offsets in the config"));
}

bool guide_run(struct rig *rig, const struct guide_plan *plan, struct shutter_trials *trials,
               struct error *error)
{
    CLEANUP(console_finish) struct console console = {0};
    if (!rig->simulated_output)
        console_init(&console);
    if (!zero_sensors(rig, error))
        return false;
    struct guide guide = {.plan = *plan, .rig = rig, .trials = trials};
    shutter_finder_init(&guide.finder, &plan->settings, rig->source->rate_hz, on_trial, &guide);
    bool working = true;
    while (working && !guide.done && !console_interrupted()) {
        working = take_samples(&guide, error);
        take_keys(&guide, &console);
        rig_hold(rig, working && guide.step == STEP_CLOSED ? STALE_S : 0);
        working = working && rig_wait(rig, error);
    }
    shutter_finder_finish(&guide.finder);
    return working;
}
