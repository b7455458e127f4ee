/* The patient's status, with how far to trust it and how new it is. */
#include "report/status.h"

#include "base/memory.h"
#include "report/wording.h"

static void say_rule(struct report_status *status, const struct timeline *latest)
{
    size_t at = latest->verdict_count;
    while (at > 0 && latest->verdicts[at - 1].rule == RULE_NONE)
        at--;
    if (at == 0)
        return;
    const struct verdict *fired = &latest->verdicts[at - 1];
    if (fired->rule == RULE_HIGH_LIMIT || fired->rule == RULE_LOW_LIMIT)
        WRITE(status->evidence, " A rate beyond a limit, which a second reading bore out.");
    else if (fired->rule == RULE_RELAPSE)
        WRITE(status->evidence, " A rise that came back after it had eased.");
    else if (fired->rule == RULE_FALL)
        WRITE(status->evidence, " A raised rate that then fell to under the usual range.");
    else if (fired->rule == RULE_SUDDEN)
        WRITE(status->evidence, " A sudden rise that held.");
    else if (fired->rule == RULE_RECURRING)
        WRITE(status->evidence, " Fast days that keep coming back.");
    else if (fired->rule == RULE_LASTING)
        WRITE(status->evidence, " A rise that has lasted.");
    else if (fired->c > fired->c_threshold || fired->pooled_c > fired->c_threshold)
        WRITE(status->evidence, " A rising trend (C %.2f; strong above %.2f).",
              fmax(fired->c, fired->pooled_c), fired->c_threshold);
}

static void say_evidence(struct report_status *status, const struct timeline *latest,
                         const struct recent *recent)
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
    if (latest->episode.open)
        say_rule(status, latest);
}

struct report_status *report_status_new(const struct report *report)
{
    struct status_input input = {report->latest, report->slots,           report->limits,
                                 report->now_s,  report->baseline_from_s, report->daemon_is_down};
    struct recent recent = recent_of(&input);
    struct report_status *status = memory_new(1, sizeof *status);
    status->patient = patient_status_of(&input);
    say_evidence(status, report->latest, &recent);
    WRITE(status->currency, "As of %s.", words_for_moment(report->now_s).text);
    if (status->patient.valid_until_s)
        WRITE(status->currency, " Out of date after %s.",
              words_for_moment(status->patient.valid_until_s).text);
    status_add_notes(status, report, &recent);
    status_add_tiles(status, report, &recent);
    return status;
}
