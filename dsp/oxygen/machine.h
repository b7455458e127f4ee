/* Decides whether a rhythm is a concentrator's, remembers it, and takes it out of the signal. */
#pragma once

#include "base/tubing.h"
#include "dsp/oxygen/comb.h"
#include "dsp/oxygen/cycle.h"
#include "dsp/oxygen/sameness.h"
#include "dsp/oxygen/uneven.h"

enum machine_knowledge {
    MACHINE_UNKNOWN,
    MACHINE_LIKELY,  /* `cycle` is taken out, and is dropped as soon as it stops fitting */
    MACHINE_CERTAIN, /* it is remembered while it is unheard, until another takes its place */
};

/* What the last phase brought. */
enum machine_news {
    MACHINE_NO_NEWS,
    MACHINE_JUMPED, /* the phase holds a sudden change */
    MACHINE_FOUND,  /* a cycle was learnt, which earlier phases may have had in them */
    MACHINE_PROVEN, /* the likely machine has become certain */
};

/* A rhythm that was too faint to be sure of. A clock will be there again, and chance will not. */
struct candidate {
    double cycle_ticks, evidence;
};

struct machine {
    enum machine_knowledge knowledge;
    enum machine_news news;
    struct cycle cycle;       /* of a machine that keeps clock time */
    struct uneven uneven;     /* of one that does not; if it has a jitter, `cycle` is unused */
    double known_jitter;      /* of `uneven`, also while a clock has taken its place */
    struct sameness sameness; /* of the whole signal */
    bool expects_nobody;      /* a technician has said that the tube is empty */
    bool is_predicted; /* the last minutes of slope are the flow's prediction, with no patient */
    int heard_ticks;   /* since the start, up to HISTORY_TICKS */
    struct candidate candidate;
    int steady_ticks;   /* since the last sudden change; nothing older is searched */
    int followed_ticks; /* since the cycle was learnt or jumped, up to HISTORY_TICKS */
    bool keeps_jumping; /* it has jumped again, soon after that */
    int wait_ticks;     /* until the next search */
    bool may_hum;       /* the sample rate is low enough to fold a compressor's tone down */
    double hum_hz;      /* of such a tone, or 0 */

    /* Working space, too large for the stack. */
    struct cycle trial;
    struct uneven loose;
    struct transforms transforms;
    struct comb comb;
    struct repetition_search search;
};

/* On a machine that is all zero. */
void machine_init(struct machine *machine, double sample_rate_hz);
void machine_finish(struct machine *machine);

/* Takes up the machine in a memory, unless that has none or an impossible one. */
void machine_recall(struct machine *machine, const struct tubing_memory *memory);

/* Puts the machine into a memory, if it is certain. */
void machine_remember(const struct machine *machine, struct tubing_memory *memory);

/* Call after each phase of `ticks`. `now` is the end of HISTORY_TICKS of slope. */
void machine_update(struct machine *machine, const float *now, int ticks);

/* Keeps the signal so far out of the next search, because it was silent or damaged. */
void machine_skip_past(struct machine *machine);

/* Whether a cycle is known, and in the signal now. */
bool machine_is_heard(const struct machine *machine);

/* Of a machine that is known. */
double machine_turn_ticks(const struct machine *machine);

static inline struct sameness_tools machine_tools(struct machine *machine)
{
    return (struct sameness_tools){&machine->search, &machine->transforms};
}

/* Splits the slope into the cycle of a machine that is heard, and the rest. */
void machine_split(const struct machine *machine, struct past slope, float *own, float *rest);

/* The same for the last phase, with more freedom of timing. That takes out some breathing too. */
void machine_split_loosely(struct machine *machine, const float *now, int ticks, float *own,
                           float *rest);
