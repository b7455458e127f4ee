#include "ward/pages/pause.h"

#include <string.h>

#include "base/civil.h"
#include "report/wording.h"
#include "ward/pages/subpage.h"
#include "ward/store/pauses.h"

/* A slip in the year must not silence a patient for a year. */
enum {
    MAX_DAYS_AHEAD = 120,
    MAX_DAYS_BACK = 365,
};

static void print_date(struct exchange *exchange, const char *field, const char *label, int32_t day)
{
    struct civil_text date = day ? civil_date_text(day) : (struct civil_text){""};
    html(exchange->out, "<label>%s<input type='date' name='%s' value='%s' required></label>", label,
         field, exchange->is_post ? json_get_text(exchange->form, field) : date.text);
}

static void print_endings(struct exchange *exchange, const struct ward_record *record)
{
    subpage_begin_form(exchange, record, "pause");
    html(exchange->out, "<div class='buttons'>");
    if (record->pause.is_on)
        html(exchange->out, "<button id='back' name='end' value='back'>Back home today</button>");
    html(exchange->out,
         "<button id='mistake' name='end' value='mistake'>%s</button></div></form>\n",
         record->pause.is_on ? "It was entered by mistake" : "Cancel the pause");
}

static void print_page(struct exchange *exchange, const struct ward_record *record,
                       const char *problem)
{
    FILE *out = exchange->out;
    struct pause pause = record->pause;
    if (!*pause.reason && !pauses_find_overrun(exchange->db, record->number, &pause))
        pause.first_day = civil_local_day(exchange->now_s, NULL);
    subpage_begin(exchange, record, "Pause", "viewed_pause", problem);
    html(out, "<p class='pale'>A pause silences an overdue gateway, breaks and notices on use, and "
              "its days are left out of adherence. <b>Breathing alerts are still told.</b> It ends "
              "by itself, and you are told if the patient is not back.</p>\n");
    subpage_begin_form(exchange, record, "pause");
    const char *reason = exchange->is_post ? json_get_text(exchange->form, "reason") : pause.reason;
    html(out, "<fieldset class='choices'><legend>Reason</legend>");
    subpage_choice(out, "reason", "hospital", "In hospital", reason);
    subpage_choice(out, "reason", "holiday", "On holiday", reason);
    html(out, "</fieldset><div class='fields'>");
    print_date(exchange, "from", "Away from", pause.first_day);
    print_date(exchange, "until", "Expected back on", record->pause.back_day);
    html(out, "</div>");
    subpage_end_form(exchange, "pause", *record->pause.reason ? "Change the pause" : "Pause");
    if (*record->pause.reason)
        print_endings(exchange, record);
    subpage_end(exchange);
}

void pause_page(struct exchange *exchange)
{
    struct ward_record record;
    if (frame_load_patient(exchange, &record))
        print_page(exchange, &record, NULL);
}

static bool read_pause(const struct exchange *exchange, struct pause *pause, struct error *error)
{
    int32_t today = civil_local_day(exchange->now_s, NULL);
    int reason = text_choice(json_get_text(exchange->form, "reason"), pause_reasons);
    if (reason < 0)
        return FAIL(error, "Choose a reason.");
    text_copy(pause->reason, sizeof pause->reason, pause_reasons[reason]);
    if (!civil_parse_date(json_get_text(exchange->form, "from"), &pause->first_day) ||
        !civil_parse_date(json_get_text(exchange->form, "until"), &pause->back_day))
        return FAIL(error, "Give both dates, such as %s.", civil_date_text(today).text);
    if (pause->back_day < pause->first_day)
        return FAIL(error, "The day of coming back is before the day of leaving.");
    if (pause->first_day < today - MAX_DAYS_BACK)
        return FAIL(error, "A pause can start at most %d days ago.", MAX_DAYS_BACK);
    return pause->back_day <= today + MAX_DAYS_AHEAD ||
           FAIL(error, "A pause can end at most %d days from today. It can be made longer later.",
                MAX_DAYS_AHEAD);
}

static void set_pause(struct exchange *exchange, const struct ward_record *record)
{
    struct pause pause = {""};
    struct error error;
    if (!read_pause(exchange, &pause, &error)) {
        exchange->status = HTTP_UNPROCESSABLE;
        print_page(exchange, record, error.text);
        return;
    }
    pauses_set(exchange->db, record->number, &pause, exchange->now_s);
    subpage_record(exchange, record->number, "pause", "%s from %s, and expected back on %s.",
                   pause_title(&pause), wording_date(pause.first_day).text,
                   wording_date(pause.back_day).text);
}

void pause_submit(struct exchange *exchange)
{
    struct ward_record record;
    if (!frame_load_patient(exchange, &record))
        return;
    const char *end = json_get_text(exchange->form, "end");
    if (record.discharged_s || (*end && !*record.pause.reason)) {
        exchange->status = HTTP_CONFLICT;
        print_page(exchange, &record,
                   record.discharged_s ? "Nothing was done: this patient is discharged."
                                       : "Nothing was done: the pause has already ended.");
    } else if (strcmp(end, "mistake") == 0) {
        pauses_drop(exchange->db, record.number);
        subpage_record(exchange, record.number, "cancel_pause", "Its days count as any others.");
    } else if (*end) {
        pauses_end(exchange->db, record.number, exchange->now_s);
        subpage_record(exchange, record.number, "end_pause", "The patient is back home.");
    } else {
        set_pause(exchange, &record);
    }
}
