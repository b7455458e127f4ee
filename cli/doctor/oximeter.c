/* doctor's check of the Bluetooth oximeter. One that is not being worn is no fault. */
#include "cli/doctor/checklist.h"
#include "cli/oximeter/pairing.h"

static const char *remedy_for(const json_t *oximeter)
{
    if (json_get_text(oximeter, "problem")[0])
        return "Bring it nearer, and close any phone app that uses it. Or pair it again.";
    if (json_is_true(json_object_get(oximeter, "habit_stopped")))
        return "It used to be worn regularly. Ask the patient, and check that it is charged.";
    if (!json_get_text(oximeter, "last_worn")[0] &&
        !json_is_object(json_object_get(oximeter, "last_reading")))
        return "Have the patient put it on, and look again.";
    return NULL;
}

void check_oximeter(struct checklist *checklist)
{
    const json_t *oximeter = json_object_get(checklist->status, "oximeter");
    const char *remedy = remedy_for(oximeter);
    if (!json_is_object(oximeter))
        checklist_note(checklist, "oximeter", GRADE_SKIPPED, NULL, "%s",
                       checklist->status ? "None is paired." : "It needs the daemon.");
    else if (!checklist_faults(checklist, "oximeter", FAULTS("bluetooth_lost", "oximeter_battery")))
        checklist_note(checklist, "oximeter", remedy ? GRADE_WARNING : GRADE_OK, remedy, "%s.",
                       oximeter_describe(oximeter).text);
}
