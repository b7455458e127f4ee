#include "patient/cannot_hear.h"

#include "base/civil.h"
#include "base/stats.h"

/* Far longer than a kink lasts. */
static const double ALERT_AFTER_S = HOUR_S;
/*
 * Breaths on the edge of hearing come and go, and must not end the alert each time. So use makes
 * up for only this share of its own length. An empty tube that is known to be empty counts in full.
 */
static const double USE_MAKES_UP = 0.1;

static const struct deafness {
    enum phase_reason reason;
    enum notice_kind fault;
} CAUSES[CANNOT_HEAR_CAUSES] = {
    {REASON_CANNOT_HEAR, FAULT_CANNOT_HEAR},
    {REASON_MACHINE_LIKE, FAULT_MACHINE_LIKE},
};

static void follow(double *lost_s, struct deafness cause, struct patient *patient,
                   const struct phase *phase)
{
    double share = phase->reason == cause.reason    ? 1
                   : phase->state == THERAPY_IDLE   ? -1
                   : phase->state == THERAPY_IN_USE ? -USE_MAKES_UP
                                                    : 0;
    *lost_s = stats_clamp(*lost_s + share * phase->duration_s, 0, ALERT_AFTER_S);
    if (*lost_s >= ALERT_AFTER_S && share > 0)
        fault_report(patient, cause.fault, "rates and hours of use are being lost");
    else if (*lost_s <= 0)
        fault_clear(patient, cause.fault);
}

void cannot_hear_add_phase(struct cannot_hear *tally, struct patient *patient,
                           const struct phase *phase)
{
    for (int i = 0; i < CANNOT_HEAR_CAUSES; i++) {
        if (!tally->started && fault_is_open(patient, CAUSES[i].fault))
            tally->lost_s[i] = ALERT_AFTER_S;
        follow(&tally->lost_s[i], CAUSES[i], patient, phase);
    }
    tally->started = true;
}
