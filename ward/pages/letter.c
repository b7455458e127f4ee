#include "ward/pages/letter.h"

#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "model/notice.h"
#include "report/wording.h"
#include "ward/pages/case_entry.h"
#include "ward/pages/charts.h"
#include "ward/pages/findings.h"
#include "ward/pages/frame.h"
#include "ward/pages/month.h"
#include "ward/pages/prescription_card.h"
#include "ward/store/case_entries.h"
#include "ward/store/history.h"
#include "ward/store/people.h"

/* What one sheet of A4 or US Letter has room for. The letter says what it leaves out. */
enum {
    MAX_ALERTS = 6,
    MAX_CONTACTS = 3,
    MAX_NOTE_BYTES = 160,
};

struct letter_list {
    FILE *out;
    int64_t since_s;
    int count;
};

static void print_patient(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    AUTO(free) struct person *person = memory_new(1, sizeof *person);
    if (!people_load(exchange->db, record->number, person))
        return;
    html(out, "<div class='name'><h1><bdi>%s</bdi></h1>", record_name(record));
    frame_identity(out, record);
    int32_t born_day;
    if (civil_parse_date(record->birth_date, &born_day))
        html(out, "<span>Born %s</span>", wording_date(born_day).text);
    html(out,
         "</div><p>Home monitoring of breathing, for <bdi>%s</bdi>. From <bdi>%s</bdi>, %s.</p>\n",
         *person->texts[PERSON_GP] ? person->texts[PERSON_GP] : "the GP", exchange->staff.name,
         wording_date(civil_local_day(exchange->now_s, NULL)).text);
}

/* The status is of the patient. How the nurses' work stands follows it, in words for outsiders. */
static void print_status(struct exchange *exchange, const struct ward_record *record)
{
    AUTO(free) struct ward_record *patient = memory_new(1, sizeof *patient);
    *patient = *record;
    patient->case_state = (struct case_state){0};
    patient->missed_alerts = 0;
    findings_print_for_paper(exchange, patient);

    const struct case_state *state = &record->case_state;
    if (case_is_due(state, exchange->now_s))
        html(exchange->out, "<p><b>The nurses have an open case, with no outcome yet.</b></p>\n");
    else if (case_is_open(state))
        html(exchange->out, "<p><b>The nurses have an open case, to follow up on %s.</b></p>\n",
             wording_date(civil_local_day(state->due_s, NULL)).text);
}

/* An alert is closed, and not resolved, when a raised rate is accepted as the new usual. */
static const char *words_for_stage(const struct history_entry *entry)
{
    if (strcmp(strchrnul(entry->type, '.'), ".closed") == 0)
        return ", closed without a recovery";
    if (strcmp(entry->stage, "ended") == 0)
        return ", ended";
    return strcmp(entry->stage, "escalated") == 0 ? ", got worse" : "";
}

/* Of the faults, only a blocked tube is: the patient had no oxygen. */
static bool is_for_gp(const struct history_entry *entry)
{
    if (strcmp(entry->group, "equipment") == 0)
        return strcmp(entry->title, notice_types[FAULT_TUBE_BLOCKED].title) == 0;
    return *entry->group;
}

static void print_alert(const struct history_entry *entry, void *context)
{
    struct letter_list *list = context;
    if (!is_for_gp(entry) || entry->time_s < list->since_s || list->count++ >= MAX_ALERTS)
        return;
    char words[MAX_NOTE_BYTES + 1];
    bool is_whole = text_copy(words, sizeof words, *entry->title ? entry->title : entry->sentence);
    html(list->out, "<li><time>%s</time> %s%s%s</li>\n", words_for_moment(entry->time_s).text,
         words, is_whole ? "" : "…", words_for_stage(entry));
}

static void print_contact(const struct case_entry *entry, void *context)
{
    struct letter_list *list = context;
    if (list->count++ >= MAX_CONTACTS)
        return;
    html(list->out, "<li><time>%s</time> ", words_for_moment(entry->time_s).text);
    case_entry_print_facts(list->out, entry);
    char note[MAX_NOTE_BYTES + 1];
    bool is_whole = text_copy(note, sizeof note, entry->note);
    html(list->out, "<p dir='auto'>%s%s</p></li>\n", note, is_whole ? "" : "… (the note goes on)");
}

static void end_list(const struct letter_list *list, int most)
{
    html(list->out, "</ol>");
    if (list->count == 0)
        html(list->out, "<p>None in these days.</p>");
    if (list->count > most)
        html(list->out, "<p><b>%d earlier</b> in these days, which the nurses can give.</p>",
             list->count - most);
}

static void print_events(struct exchange *exchange, const struct ward_record *record,
                         int64_t since_s)
{
    FILE *out = exchange->out;
    struct letter_list alerts = {out, since_s}, contacts = {out, since_s};
    html(out, "<div><h2>Alerts</h2><ol>");
    history_visit(exchange->db, record->number, -1, print_alert, &alerts);
    end_list(&alerts, MAX_ALERTS);
    html(out, "<h2>Prescription</h2>");
    prescription_print_for_letter(exchange, record);
    html(out, "</div><div><h2>Contacts</h2><ol>");
    case_entries_visit_contacts(exchange->db, record->number, since_s, print_contact, &contacts);
    end_list(&contacts, MAX_CONTACTS);
    html(out, "</div>\n");
}

void letter_page(struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct ward_record record;
    if (!frame_load_patient(exchange, &record))
        return;
    struct audit_entry entry = exchange_entry(exchange, "viewed_letter", record.number, "");
    audit_add_view(exchange->db, &entry);
    CLEANUP(patient_days_finish) struct patient_days days;
    patient_days_init(&days, exchange->db, &record, civil_local_day(exchange->now_s, NULL));

    frame_begin(exchange, "Letter for the GP", NULL);
    html(out,
         "<nav class='tools'><a href='%s'>&larr; The patient's page</a>"
         "<button class='print primary' hidden>Print</button></nav>\n"
         "<section class='card sheet letter'>",
         frame_patient_path(record.number, "").text);
    print_patient(exchange, &record);
    print_status(exchange, &record);
    html(
        out,
        "<h2>Breaths a minute, and other readings <small>%s to %s</small></h2><div class='thirds'>",
        words_for_day(days.timeline.first_day).text, wording_date(days.timeline.last_day).text);
    charts_print_main(out, &days);
    html(out, "</div>");
    month_print_totals(exchange, &record);
    html(out,
         "<p class='pale'>These totals are of the %d days before this letter.</p><div "
         "class='halves'>",
         REPORT_DAYS);
    print_events(exchange, &record, civil_local_time(days.timeline.first_day, 0));
    html(out, "</div></section>\n");
    frame_end(exchange);
}
