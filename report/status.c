/* The headline: the first of these findings that holds. Only one of them reassures. */
#include "report/status.h"

#include "base/memory.h"
#include "report/wording.h"

enum {
    WORSENING_DAYS = 2 /* after an escalation; by then a further rise would have given another */
};

struct case_file {
    const struct report *report;
    const struct recent *recent;
    struct report_status *status;
};

static bool conclude(const struct case_file *file, enum tone tone, const char *headline)
{
    file->status->tone = tone;
    file->status->headline = headline;
    return true;
}

/* Of each slot's newest verdict, the one in this state that is furthest from usual; or NULL. */
static const struct verdict *find(const struct recent *recent, enum verdict_state state)
{
    const struct verdict *found = NULL;
    for (const struct recent_slot *slot = recent->slots; slot < recent->slots + SLOT_KINDS;
         slot++) {
        if (slot->is_current && slot->verdict->state == state &&
            (!found ||
             fabs(verdict_rise_percent(slot->verdict)) > fabs(verdict_rise_percent(found))))
            found = slot->verdict;
    }
    return found;
}

static void say_rate(struct report_status *status, const struct verdict *verdict)
{
    double rise_percent = round(verdict_rise_percent(verdict));
    WRITE(status->sentence, "The %s rate on %s was %.1f/min", words_for_slot(verdict->id.kind),
          words_for_day(verdict->id.day).text, to_tenths(verdict->rate_bpm));
    if (!isnan(rise_percent))
        WRITE(status->sentence, ", %.0f%% %s the usual %.1f/min", fabs(rise_percent),
              rise_percent < 0 ? "below" : "above", to_tenths(verdict->baseline_bpm));
    WRITE(status->sentence, ".");
}

static bool episode_is_open(const struct case_file *file)
{
    const struct episode *episode = &file->report->latest->episode;
    if (!episode->open)
        return false;
    const struct verdict *raised = find(file->recent, VERDICT_RAISED);
    if (raised || file->recent->last_rate)
        say_rate(file->status, raised ? raised : file->recent->last_rate);
    WRITE(file->status->sentence, "%sThe rise began on %s", *file->status->sentence ? " " : "",
          words_for_day(episode->since_day).text);
    if (episode->level > 1)
        WRITE(file->status->sentence, ", and was clearly worse by %s",
              words_for_day(episode->reported_day).text);
    WRITE(file->status->sentence, ".");
    if (file->recent->is_stale)
        return conclude(file, TONE_ALERT, "Alert open, and no current data");
    if (!raised)
        return conclude(file, TONE_ALERT, "Alert open, and no recovery seen yet");
    if (episode->level > 1 && raised->id.day - episode->reported_day <= WORSENING_DAYS)
        return conclude(file, TONE_ALERT, "Breathing rate is raised, and getting worse");
    return conclude(file, TONE_ALERT, "Breathing rate is raised");
}

static bool is_stale(const struct case_file *file)
{
    if (!file->recent->is_stale)
        return false;
    WRITE(file->status->sentence, "How the patient is now is unknown. Check on the patient, and "
                                  "have the gateway looked at.");
    return conclude(file, TONE_WARNING, "No current data");
}

/* For a day after an episode was closed without recovery. */
static bool has_stayed_raised(const struct case_file *file)
{
    const struct verdict *raised = find(file->recent, VERDICT_RAISED);
    if (!raised)
        return false;
    say_rate(file->status, raised);
    return conclude(file, TONE_WARNING, "Breathing rate has stayed raised");
}

static bool is_unconfirmed(const struct case_file *file)
{
    const struct verdict *high = find(file->recent, VERDICT_UNCONFIRMED);
    if (!high)
        return false;
    say_rate(file->status, high);
    WRITE(file->status->sentence, " An alert follows if the next days bear it out.");
    return conclude(file, TONE_WARNING, "Breathing rate is high, not yet confirmed");
}

static bool has_faults(const struct case_file *file)
{
    if (file->report->latest->fault_count == 0)
        return false;
    WRITE(file->status->sentence, "Until it is mended, do not take the lack of a breathing alert "
                                  "as good news.");
    return conclude(file, TONE_WARNING, "The equipment needs attention");
}

static bool use_has_changed(const struct case_file *file)
{
    const struct use_spell *spell = &file->report->latest->use_spell;
    if (!spell->open)
        return false;
    WRITE(file->status->sentence, "No breathing alert is open, but the rate is measured only while "
                                  "the therapy is in use.");
    return conclude(file, TONE_WARNING,
                    spell->kind == USE_LOW    ? "Use of the therapy is low"
                    : spell->kind == USE_FELL ? "Use of the therapy has fallen"
                                              : "Use of the therapy has risen");
}

static bool is_stable(const struct case_file *file)
{
    const struct verdict *stable = find(file->recent, VERDICT_STABLE);
    if (!stable)
        return false;
    if (stable->rate_bpm < usual_low_bpm(stable)) {
        say_rate(file->status, stable);
        WRITE(file->status->sentence, " A fall raises no alert, whatever its cause.");
        return conclude(file, TONE_UNKNOWN, "Breathing rate is lower than usual");
    }
    WRITE(file->status->sentence, "The latest rates are within this patient's usual range.");
    return conclude(file, TONE_GOOD, "Breathing rate is stable");
}

static bool is_learning(const struct case_file *file)
{
    const struct recent *recent = file->recent;
    if (recent->newest && !recent->is_rebaselined && !find(recent, VERDICT_LEARNING))
        return false;
    WRITE(file->status->sentence, "No breathing alert can be raised until there are enough days "
                                  "to know this patient's usual rate.");
    return conclude(file, TONE_UNKNOWN, "Still learning what is usual");
}

static bool lacks_data(const struct case_file *file)
{
    const struct verdict *last = file->recent->last_rate;
    WRITE(file->status->sentence,
          "Too little has been measured of late, so a rise could be missed.");
    if (last)
        WRITE(file->status->sentence, " The last rate is from %s.",
              words_for_day(last->id.day).text);
    return conclude(file, TONE_UNKNOWN, "Not enough data to judge");
}

static void say_evidence(struct report_status *status, const struct report *report,
                         const struct recent *recent)
{
    int raised = 0, measured = 0;
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        const struct recent_slot *slot = &recent->slots[kind];
        measured += slot->is_current;
        raised += slot->is_current && slot->verdict->state == VERDICT_RAISED;
    }
    if (!recent->newest || (recent->is_stale && !raised))
        return;
    WRITE(status->evidence, "Measured on %d of the last %d days.", recent->measured_days,
          RECENT_DAYS);
    if (raised && measured > 1)
        WRITE(status->evidence, " Raised in %d of %d parts of the day.", raised, measured);
    const struct verdict *fired = report->latest->episode.open ? recent->last_rule : NULL;
    if (fired && fired->rule == RULE_SUDDEN)
        WRITE(status->evidence, " A sudden rise that held for two days.");
    else if (fired)
        WRITE(status->evidence, " A rising trend (C %.2f; strong above %.2f).", fired->c,
              fired->c_threshold);
}

static void say_currency(struct report_status *status, const struct report *report,
                         const struct recent *recent)
{
    WRITE(status->currency, "As of %s.", wording_moment(report->now_s).text);
    if (recent->newest && !recent->is_stale)
        WRITE(status->currency, " Out of date after %s.",
              wording_moment(report_next_due_s(report->slots, recent->newest->id)).text);
}

struct report_status *report_status_new(const struct report *report)
{
    static bool (*const findings[])(const struct case_file *) = {
        episode_is_open, is_stale,  has_stayed_raised, is_unconfirmed, has_faults,
        use_has_changed, is_stable, is_learning,       lacks_data,
    };
    struct recent recent = recent_of(report);
    struct report_status *status = memory_new(1, sizeof *status);
    for (size_t i = 0; i < COUNT_OF(findings); i++)
        if (findings[i](&(struct case_file){report, &recent, status}))
            break;
    say_evidence(status, report, &recent);
    say_currency(status, report, &recent);
    status_add_notes(status, report, &recent);
    status_add_tiles(status, report, &recent);
    return status;
}
