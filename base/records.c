#include "base/records.h"

#include <stddef.h>

const char *const therapy_state_names[] = {"off", "idle", "in_use", "unusable", NULL};

const char *const phase_reason_names[] = {
    [REASON_NONE] = "",
    [REASON_GAP] = "gap",
    [REASON_CLIPPED] = "clipped",
    [REASON_STUCK] = "stuck",
    [REASON_NOISE] = "noise",
    [REASON_LEARNING] = "learning",
    [REASON_NO_SIGNAL] = "no_signal",
    [REASON_NO_PATIENT] = "no_patient",
    [REASON_NO_BREATHING] = "no_breathing",
    [REASON_TOO_FEW_BREATHS] = "too_few_breaths",
    [REASON_OUT_OF_RANGE] = "out_of_range",
    [REASON_IRREGULAR] = "irregular",
    [REASON_DISTURBED] = "disturbed",
    [REASON_APNEA] = "apnea",
    [REASON_UNKNOWN_PRESSURE] = "unknown_pressure",
    [REASON_CANNOT_HEAR] = "cannot_hear",
    [REASON_MACHINE_LIKE] = "machine_like",
    NULL,
};

const char *phase_reason_name(enum phase_reason reason)
{
    return reason ? phase_reason_names[reason] : NULL;
}
