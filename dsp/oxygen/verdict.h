/* How far the count of a phase can be trusted, and why not further. */
#pragma once

#include "base/records.h"
#include "dsp/oxygen/breaths.h"

/* What went wrong with the samples of a phase. */
struct damage {
    double missing_s, clipped_s;
    bool stuck; /* they are all the same */
};

/* What a phase is compared with. All zero at the start. */
struct precedent {
    double size_pa;     /* of the last phase */
    double rate_bpm;    /* the last count of something heard, trusted or not */
    double disturbance; /* a running mean */
    double roughness;   /* that is usual in this spell of use; 0 outside one */
};

struct findings {
    const struct oxygen_settings *settings;
    struct damage damage;
    const struct breaths *breaths;
    double leftover_pa;    /* the most that the machine leaves, or 0: see wave_size() */
    double known_bpm;      /* the turns a minute of a machine that is certain, or NAN */
    double hum_bpm;        /* the pace of a tone that was taken out with it, or 0 */
    double unexplained_pa; /* see occupancy.h */
    bool settled;          /* see occupancy.h */
    bool masked;           /* the usual breaths have too little margin over the machine */
    bool jumped;           /* the machine changed within the phase */
};

struct doubt {
    double size; /* 0 for none; 1 halves the quality */
    enum phase_reason reason;
};

/* Why the phase is not worth analysing, or REASON_NONE. */
enum phase_reason verdict_on_damage(struct damage damage, int phase_s);

/* The gravest doubt about the rate. */
struct doubt verdict_on_rate(const struct findings *findings, const struct precedent *precedent);

/* Whether noise, such as a humidifier's, is all that can be made out. */
bool verdict_is_hiss(const struct breaths *breaths, const struct precedent *precedent);

/* `heard` says that the phase held more than the machine and noise. */
void precedent_update(struct precedent *precedent, const struct breaths *breaths, bool in_use,
                      bool heard);
