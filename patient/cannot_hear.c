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

void cannot_hear_add_phase(struct cannot_hear *tally, struct patient *patient,
                           const struct phase *phase)
{
    if (!tally->started && fault_is_open(patient, FAULT_CANNOT_HEAR))
        tally->lost_s = ALERT_AFTER_S;
    tally->started = true;
    double share = phase->reason == REASON_CANNOT_HEAR ? 1
                   : phase->state == THERAPY_IDLE      ? -1
                   : phase->state == THERAPY_IN_USE    ? -USE_MAKES_UP
                                                       : 0;
    tally->lost_s = stats_clamp(tally->lost_s + share * phase->duration_s, 0, ALERT_AFTER_S);
    if (tally->lost_s >= ALERT_AFTER_S && share > 0)
        fault_report(patient, FAULT_CANNOT_HEAR, "rates and hours of use are being lost");
    else if (tally->lost_s <= 0)
        fault_clear(patient, FAULT_CANNOT_HEAR);
}
