/* Everything else that is open. A headline can name one thing, and must hide none. */
#include "base/civil.h"
#include "report/status.h"
#include "report/wording.h"

static struct note *add(struct report_status *status, const char *title)
{
    struct note *note = &status->notes[status->note_count++];
    note->title = title;
    return note;
}

static void note_stale(struct report_status *status, const struct report *report,
                       const struct slot *newest)
{
    struct note *note = add(status, "Not monitoring");
    if (report->is_stopped)
        WRITE(note->text, "breathd is not running. ");
    if (!newest)
        return;
    int32_t day = civil_local_day(newest->end_s, NULL);
    int32_t days_ago = (int32_t)((report->now_s - newest->end_s) / DAY_S);
    if (report->now_s < newest->end_s)
        WRITE(note->text, "The clock is wrong: it is behind the data, which go up to %s.",
              wording_date(day).text);
    else if (days_ago > 1)
        WRITE(note->text, "The data end on %s, %d days ago.", wording_date(day).text, days_ago);
    else
        WRITE(note->text, "The data end on %s.", words_for_moment(newest->end_s).text);
}

static void note_use(struct report_status *status, const struct use_spell *spell)
{
    struct note *note = add(status, "Hours of use");
    WRITE(note->text, "%s since %s",
          spell->kind == USE_LOW    ? "Well under the prescription"
          : spell->kind == USE_FELL ? "Sharply down"
                                    : "Sharply up",
          words_for_day(spell->since_day).text);
    if (!isnan(spell->usual_h))
        WRITE(note->text, "; it was %.1f h a day", to_tenths(spell->usual_h));
    WRITE(note->text, ".%s", spell->is_stopped ? " The last days had no use at all." : "");
}

static void note_fault(struct report_status *status, const struct open_fault *fault)
{
    struct note *note = add(status, "Equipment");
    WRITE(note->text, "%s Since %s. %s", fault->sentence, words_for_moment(fault->since_s).text,
          fault->remedy);
}

static void note_no_breathing(struct report_status *status, const struct presence *presence)
{
    struct note *note = add(status, "No breathing seen");
    WRITE(note->text, "Since %s. %s %s", words_for_moment(presence->notice_since_s).text,
          words_for_machine(presence->machine), WORDS_NO_EMERGENCY);
}

/* Says so if the last episode since any rebaseline ended without a recovery. */
static void note_ending(struct report_status *status, const struct report *report)
{
    const struct timeline *latest = report->latest;
    size_t at = latest->verdict_count;
    while (at > 0 && latest->verdicts[at - 1].event == EPISODE_NO_CHANGE)
        at--;
    const struct verdict *last = at > 0 ? &latest->verdicts[at - 1] : NULL;
    if (!last || last->event != EPISODE_RESOLVED || last->outcome == OUTCOME_RECOVERED ||
        slot_empty(report->slots, last->id).start_s <= report->baseline_from_s)
        return;
    struct note *note = add(status, "No recovery");
    WRITE(note->text, "An alert was closed on %s, as %s.", words_for_day(last->id.day).text,
          wording_closure(last->outcome));
}

/* One that passed its checks is small print, and no note. */
static void note_installation(struct report_status *status, const struct setup_record *setup)
{
    if (setup->passed) {
        status->installation = setup_record_words(setup);
        return;
    }
    struct note *note = add(status, "Installation");
    WRITE(note->text, "%s %s", setup_record_words(setup).text, setup->advice);
}

void status_add_notes(struct report_status *status, const struct report *report,
                      const struct recent *recent)
{
    const struct timeline *latest = report->latest;
    if (latest->presence.notice_since_s && status->patient.code != PATIENT_NO_BREATHING)
        note_no_breathing(status, &latest->presence);
    if (recent->is_stale)
        note_stale(status, report, recent->newest);
    if (latest->use_spell.open)
        note_use(status, &latest->use_spell);
    note_ending(status, report);
    if (latest->has_setup)
        note_installation(status, &latest->setup);
    for (size_t i = 0; i < latest->fault_count && status->note_count < STATUS_MAX_NOTES; i++)
        note_fault(status, &latest->faults[i]);
    /* A notice does not cancel an earlier ack, so it may never have been seen. */
    if (report->acknowledged_s && !latest->presence.notice_since_s &&
        (latest->episode.open || latest->fault_count > 0))
        WRITE(status->currency, " Acknowledged on %s.",
              words_for_moment(report->acknowledged_s).text);
}
