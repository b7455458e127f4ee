/* doctor's check of the oxygen flow, and of the sensor that measures it. */
#include <math.h>
#include <string.h>

#include "cli/client.h"
#include "cli/doctor/checklist.h"

void check_flow(struct checklist *checklist)
{
    const struct config *config = checklist->config;
    const json_t *phase = client_current_phase(checklist->status);
    double l_min = json_get_number(phase, "flow_l_min");
    bool is_sensed = strcmp(json_get_text(phase, "flow_from"), "sensor") == 0;
    bool has_sensor =
        config->profile == PROFILE_OXYGEN && sensor_has(&config->sensor, ROLE_OXYGEN_FLOW);
    if (checklist_faults(checklist, "flow",
                         FAULTS("tube_blocked", "flow_sensor_lost", "flow_sensor_stuck")))
        return;
    if (!phase)
        checklist_note(checklist, "flow", GRADE_SKIPPED, NULL, "There is no phase to judge by.");
    else if (json_is_true(json_object_get(phase, "flow_is_pulsed")))
        checklist_note(
            checklist, "flow", GRADE_OK, NULL,
            "It comes in pulses, as from a demand valve, so their mean is not recorded.");
    else if (has_sensor && !is_sensed)
        checklist_note(checklist, "flow", GRADE_WARNING,
                       "Look at it with breathctl watch, and check its wiring and its tubing.",
                       "The flow sensor's readings could not be used in the last phase.");
    else if (isnan(l_min))
        checklist_note(checklist, "flow", GRADE_SKIPPED, NULL, "Nothing measures it.");
    else if (l_min < NO_FLOW_L_MIN)
        checklist_note(checklist, "flow", GRADE_WARNING,
                       "If the machine is on, look for a kink, and check the flow sensor's arrow.",
                       "No oxygen flows.");
    else
        checklist_note(checklist, "flow", GRADE_OK, NULL, "%s gives %.1f L/min.",
                       is_sensed ? "The flow sensor" : "The concentrator", l_min);
}
