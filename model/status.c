#include "model/status.h"

#include <stddef.h>

const char *const tone_names[] = {"unknown", "good", "warning", "alert", NULL};
const char *const status_code_names[] = {
    "rate_low",        "rate_raised", "alert_open",       "no_breathing",
    "no_current_data", "rate_high",   "rate_below_usual", "oximetry_unusual",
    "equipment",       "use_changed", "learning",         "not_enough_data",
    "stable",          NULL};

enum tone status_tone(enum status_code code)
{
    if (code <= PATIENT_NO_BREATHING)
        return TONE_ALERT;
    if (code < PATIENT_LEARNING)
        return TONE_WARNING;
    return code == PATIENT_STABLE ? TONE_GOOD : TONE_UNKNOWN;
}
