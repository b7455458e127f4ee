#include "base/settings/pap.h"

#include <stddef.h>

#include "base/civil.h"

const char *const pap_inputs_names[] = {"venturi", "differential", "total-flow", "patient-flow",
                                        NULL};

struct pap_settings pap_settings_defaults(void)
{
    return (struct pap_settings){
        .inputs = PAP_VENTURI,
        /* Bernoulli's value for air, an 18 mm bore and a 10 mm throat. */
        .venturi_alpha = 0.107,
        /* At 10 cmH2O, 11 L/min: less than any mask's vent lets out. */
        .min_leak_coefficient = 0.006,
        /* At 10 cmH2O, 47 L/min: a typical vent, and as much again past the seal. */
        .max_leak_coefficient = 0.025,
        .report_interval_min = 20,
    };
}

int32_t pap_night(double time_s)
{
    int second_of_day;
    int32_t day = civil_local_day((int64_t)time_s, &second_of_day);
    return second_of_day < DAY_S / 2 ? day - 1 : day;
}
