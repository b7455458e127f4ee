/* Whether somebody is on the tubing. This is decided over minutes, and apart from the rate. */
#pragma once

#include "base/records.h"
#include "dsp/oxygen/breaths.h"

/* Of the most that the machine leaves: even breaths are a sign of a patient from this size on. */
static const double OCCUPANCY_RHYTHM_SHARE = 0.7;

/* One phase. Sizes are those of the pressure: see wave_size(). */
struct hearing {
    const struct oxygen_settings *settings;
    const struct breaths *breaths; /* in what is left without the machine */
    double machine_pa;             /* 0 unless a machine is heard */
    double machine_bpm;            /* its turns a minute, or NAN */
    double leftover_pa;            /* the most that it leaves */
    double unexplained_pa;         /* what no change in the size of its turns accounts for */
    bool countable;                /* the breaths are even enough to prove a patient */
    bool disturbed;                /* by a jolt, a gap or a change of the machine */
    bool hiss;                     /* noise would explain all of it */
    bool machine_alone;            /* odd turns of the machine would explain all of it */
    bool machine_like;             /* it is too much the same to be surely a person's */
    double alike_s;                /* and has been for this long */
    bool from_flow;                /* the machine was taken out with the flow */
    bool flow_blind;               /* no flow is seen, or its reading is frozen */
    bool settled;                  /* a machine that is still unknown is unlikely to be in it */
};

enum breath_sign {
    SIGN_NONE,
    SIGN_MACHINE_LIKE, /* breaths that are as much alike as the turns of a machine */
    SIGN_STIRRING,     /* more than the machine and noise make: a knock, or part of a breath */
    SIGN_BREATHS,      /* several, of any regularity */
    SIGN_RHYTHM,       /* even ones */
};

struct occupancy {
    bool known;   /* a phase has been heard */
    bool present; /* the decision */
    enum breath_sign sign;
    int64_t counted; /* phases with breaths in this spell of use */
    double silent_s; /* since the last sign */
    double last_pa;  /* the size of the last phase */
    double left_pa;  /* of that, what a machine that was heard does not account for */
    double usual_pa; /* of this patient's breaths; NAN until some were counted */
    double floor_pa; /* the least size at which breaths would be noticed in the last phase */
    bool in_hiss;    /* noise sets that floor, and not the machine */
};

void occupancy_init(struct occupancy *occupancy);

/* The size of `rest` once each turn of the machine, whose slope is `own`, may have its own size. */
double occupancy_unexplained_pa(const float *own, const float *rest, int count, double turn_ticks);

void occupancy_update(struct occupancy *occupancy, const struct hearing *hearing);

/* The usual breaths over the least that would be noticed. NAN until some were counted. */
double occupancy_margin(const struct occupancy *occupancy);

/* Whether the patient could be on the tubing and go unnoticed. */
bool occupancy_is_masked(const struct occupancy *occupancy);
