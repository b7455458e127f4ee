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
    if (report->out_of_date)
        WRITE(note->text, "%s ", report->out_of_date);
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

static void note_notice(struct report_status *status, const struct notice *notice)
{
    const struct notice_type *type = &notice_types[notice->kind];
    if (status->patient.headline == type->title) /* the headline already tells of it */
        return;
    struct note *note = add(status, notice_title(notice));
    WRITE(note->text, "%s Reported on %s.", notice->sentence,
          words_for_moment(notice->told_s).text);
    if (type->remedy)
        WRITE(note->text, " %s", type->remedy);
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
    if (recent->is_stale)
        note_stale(status, report, recent->newest);
    int64_t told_s = 0;
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++) {
        const struct notice *notice = &latest->notices.of[kind];
        if (notice->open) {
            note_notice(status, notice);
            told_s = notice->told_s > told_s ? notice->told_s : told_s;
        }
    }
    note_ending(status, report);
    if (latest->has_setup)
        note_installation(status, &latest->setup);
    if (told_s && report->acknowledged_s >= told_s)
        WRITE(status->currency, " Acknowledged on %s.",
              words_for_moment(report->acknowledged_s).text);
}
