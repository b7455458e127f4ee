#include "ward/pages/patient.h"

#include "base/civil.h"
#include "report/wording.h"
#include "ward/pages/charts.h"
#include "ward/pages/forms.h"
#include "ward/pages/frame.h"
#include "ward/pages/history_card.h"
#include "ward/pages/month.h"
#include "ward/pages/person_card.h"
#include "ward/pages/prescription_card.h"
#include "ward/pages/row.h"
#include "ward/store/readings.h"

static void print_ages(FILE *out, const struct ward_record *record, int64_t now_s)
{
    if (record->rate_s)
        html(out, "<span>Last rate %s</span>", words_for_age(record->rate_s, now_s).text);
    if (record_is_monitored(record)) {
        html(out, "<span>Gateway heard %s</span>", words_for_age(record->heard_s, now_s).text);
        if (!record_is_overdue(record, now_s))
            html(out, "<span>Next summary by %s</span>", words_for_moment(record->due_s).text);
    }
}

static void print_findings(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    struct urgency urgency = urgency_of(record, exchange->now_s);
    const struct finding *first = &urgency.findings[0];
    html(out, "<div id='findings' data-live><section class='status %s'><h2>",
         tone_names[first->tone]);
    html_sign(out, first->tone);
    html(out, "%s</h2><p>", first->headline);
    row_print_sentence(out, record, first, exchange->now_s);
    html(out, "</p><div class='facts'>");
    row_print_seen(out, record, urgency.is_unseen, exchange->now_s);
    print_ages(out, record, exchange->now_s);
    html(out, "</div></section>\n");
    for (const struct finding *other = first + 1; other < first + urgency.count; other++) {
        html(out, "<p class='finding %s'>", tone_names[other->tone]);
        html_sign(out, other->tone);
        html(out, "<span><b>%s.</b> ", other->headline);
        row_print_sentence(out, record, other, exchange->now_s);
        html(out, "</span></p>\n");
    }
    html(out, "</div>\n");
}

/* They end today, so that silence shows as a gap, unless that would leave them empty. */
static void print_charts(struct exchange *exchange, const struct ward_record *record,
                         const char *path)
{
    int32_t latest_day = civil_local_day(exchange->now_s, NULL);
    int32_t measured_day = readings_last_day(exchange->db, record->number, latest_day + 1);
    if (measured_day > latest_day || (measured_day > 0 && measured_day <= latest_day - REPORT_DAYS))
        latest_day = measured_day;
    CLEANUP(patient_days_finish) struct patient_days days;
    patient_days_init(&days, exchange->db, record, frame_end_day(exchange, latest_day));

    days.timeline.episode.open = days.timeline.last_day == latest_day &&
                                 record->concern_count > 0 &&
                                 concern_is_rate_alert(&record->concerns[0]);
    html(exchange->out,
         "<section id='charts' class='card' data-live><div class='title'><h2>Breaths a minute "
         "<small>%s to %s</small></h2>",
         words_for_day(days.timeline.first_day).text, wording_date(days.timeline.last_day).text);
    frame_date_links(exchange->out, path, days.timeline.last_day, latest_day);
    html(exchange->out, "</div>\n");
    charts_print(exchange->out, &days);
    html(exchange->out, "</section>\n");
}

void patient_page_with_problem(struct exchange *exchange, const struct ward_record *record,
                               int status, const char *problem)
{
    FILE *out = exchange->out;
    exchange->status = status;
    struct audit_entry entry = exchange_entry(exchange, "viewed_patient", record->number, "");
    audit_add_view(exchange->db, &entry);

    char path[48];
    snprintf(path, sizeof path, "/patients/%lld", (long long)record->number);
    frame_begin(exchange, "Patient", path);
    html(out,
         "<nav class='tools'><a href='/patients'>&larr; All patients</a></nav>\n"
         "<div id='name' class='name' data-live><h1><bdi>%s</bdi></h1>",
         record_name(record));
    frame_identity(out, record);
    if (record_is_monitored(record))
        html(out, "<span class='pale'>Gateway %s</span>", record->gateway);
    html(out, "</div>\n");
    frame_problem(exchange, problem);
    print_findings(exchange, record);
    person_card_print(exchange, record);
    html(out, "<div class='columns'>\n");
    forms_print_note(exchange, record);
    html(out, "<div class='wide'>\n");
    print_charts(exchange, record, path);
    month_print_card(exchange, record);
    html(out, "</div><div class='side'>\n");
    history_card_print(exchange, record);
    prescription_print_card(exchange, record);
    forms_print_settings(exchange, record);
    html(out, "</div></div>\n");
    frame_end(exchange);
}

void patient_page(struct exchange *exchange)
{
    struct ward_record record;
    if (frame_load_patient(exchange, &record))
        patient_page_with_problem(exchange, &record, HTTP_OK, NULL);
}
