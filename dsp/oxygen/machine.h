/* Learns which rhythm in the signal is the concentrator's, and keeps track of it. */
#pragma once

#include "dsp/oxygen/comb.h"
#include "dsp/oxygen/correlation.h"

enum machine_grip {
    MACHINE_UNKNOWN,
    MACHINE_LOCKED,  /* `cycle` is the machine's */
    MACHINE_SLIPPED, /* it was, and may be again once a kink is undone */
};

enum {
    MACHINE_CANDIDATES = 3, /* a paced patient, the heartbeat and the machine */
};

/* The rhythms that a search was not sure enough of. A clock will be there again; chance will not.
 */
struct suspects {
    double periods_ticks[MACHINE_CANDIDATES];
    int count;
    int age_ticks;
};

struct machine {
    bool deaf;
    enum machine_grip grip;
    struct cycle cycle;
    double familiar_ticks; /* the period of the last cycle that held for long; never forgotten */
    double hum_hz;         /* of a folded tone beside the cycle, or 0 */
    struct suspects suspects;
    bool proven;          /* the cycle has foretold a phase that it was not learnt from */
    bool shaky;           /* it foretold the last one poorly */
    double shaky_errors;  /* by so many standard errors */
    bool compressor;      /* was heard in the last phase */
    enum hearing hearing; /* of late */
    int silent_ticks;     /* since it was last heard */
    int steady_ticks;     /* since anything changed; nothing older is learnt from */
    int wait_ticks;       /* until the next search */

    /* Working space, too large for the stack. */
    struct cycle trial, found;
    struct comb comb;
};

/* On a machine that is all zero. `deaf`: a running compressor may go unheard. */
void machine_init(struct machine *machine, bool deaf);
void machine_finish(struct machine *machine);

/* For when the signal so far says nothing about what follows. */
void machine_forget(struct machine *machine);

/* Call after each phase of `ticks`. `now` is the end of HISTORY_TICKS of slope. */
void machine_update(struct machine *machine, const float *now, int ticks, bool compressor);

/* Brings the next search forward: a cycle not yet known would explain a poor phase. */
void machine_suspect(struct machine *machine);

/* A machine has been heard or is `suspected` to run, and its cycle may yet be learnt. */
bool machine_learning(const struct machine *machine, bool suspected);
