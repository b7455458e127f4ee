#include "ward/pages/patient.h"

#include "base/civil.h"
#include "report/wording.h"
#include "ward/pages/case_card.h"
#include "ward/pages/charts.h"
#include "ward/pages/findings.h"
#include "ward/pages/forms.h"
#include "ward/pages/frame.h"
#include "ward/pages/history_card.h"
#include "ward/pages/month.h"
#include "ward/pages/person_card.h"
#include "ward/pages/prescription_card.h"
#include "ward/store/readings.h"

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

    for (size_t i = 0; i < record->concern_count && days.timeline.last_day == latest_day; i++)
        days.timeline.episode.open |= concern_is_rate_alert(&record->concerns[i]);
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
    findings_print(exchange, record);
    person_card_print(exchange, record);
    html(out, "<div class='columns'>\n");
    case_card_print(exchange, record);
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
