/* The patient's status, with how far to trust it and how new it is. */
#include "report/status.h"

#include "base/memory.h"
#include "trend/oximetry_words.h"
#include "trend/words.h"

static void say_evidence(struct report_status *status, const struct recent *recent)
{
    int raised = 0, in_use = 0;
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        in_use += recent->slots[kind].finding != FOUND_UNUSED;
        raised += recent->slots[kind].finding == FOUND_RAISED;
    }
    if (!recent->newest || (recent->is_stale && !raised))
        return;
    WRITE(status->evidence, "Measured on %d of the last %d days.", recent->measured_days,
          RECENT_DAYS);
    if (raised && in_use > 1)
        WRITE(status->evidence, " Raised in %d of %d parts of the day.", raised, in_use);
}

struct report_status *report_status_new(const struct report *report)
{
    struct status_input input = {report->latest,          report->slots,
                                 report->limits,          report->now_s,
                                 report->baseline_from_s, report->out_of_date != NULL};
    struct recent recent = recent_of(&input);
    struct report_status *status = memory_new(1, sizeof *status);
    status->patient = patient_status_of(&input);
    say_evidence(status, &recent);
    WRITE(status->currency, "As of %s.", words_for_moment(report->now_s).text);
    if (status->patient.valid_until_s)
        WRITE(status->currency, " Out of date after %s.",
              words_for_moment(status->patient.valid_until_s).text);
    const struct slot *oximetry = oximetry_slot_to_show(report->latest);
    if (oximetry)
        WRITE(status->oximetry, "%s.", words_for_dated_oximetry(oximetry).text);
    status_add_notes(status, report, &recent);
    status_add_tiles(status, report, &recent);
    return status;
}
