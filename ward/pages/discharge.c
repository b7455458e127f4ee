#include "ward/pages/discharge.h"

#include "ward/pages/subpage.h"
#include "ward/store/concerns.h"
#include "ward/store/people.h"
#include "ward/store/records.h"
#include "ward/urgency.h"

static const char *const REASONS[] = {
    "No longer needs monitoring",
    "Moved to another service",
    "Declined monitoring",
    "Died",
    "Not a patient: a test or a mistake",
    "Other",
    NULL,
};

static void print_open_alerts(FILE *out, const struct ward_record *record)
{
    for (size_t i = 0; i < record->concern_count; i++) {
        const struct concern *concern = &record->concerns[i];
        enum tone tone = list_groups[concern->group].tone;
        html(out, "<p class='finding %s'>", tone_names[tone]);
        html_sign(out, tone);
        html(out, "<span><b>Still open: %s.</b> %s</span></p>\n", concern->title,
             concern->sentence);
    }
}

static void print_page(struct exchange *exchange, const struct ward_record *record,
                       const char *problem)
{
    FILE *out = exchange->out;
    subpage_begin(exchange, record, "Discharge", "viewed_discharge", problem);
    print_open_alerts(out, record);
    html(out, "<p class='pale'>Monitoring ends, and the gateway is free for someone else. The "
              "record is kept under the filter &ldquo;Off the list&rdquo;, and the patient can be "
              "admitted again.</p>\n");
    subpage_begin_form(exchange, record, "discharge");
    html(out,
         "<input type='hidden' name='shown' value='%s'>"
         "<fieldset class='choices'><legend>Reason</legend>",
         urgency_fingerprint(record, exchange->now_s).text);
    for (const char *const *reason = REASONS; *reason; reason++)
        subpage_choice(out, "reason", *reason, *reason, json_get_text(exchange->form, "reason"));
    html(out, "</fieldset>");
    subpage_end_form(exchange, "discharge", "Discharge");
    subpage_end(exchange);
}

void discharge_page(struct exchange *exchange)
{
    struct ward_record record;
    if (frame_load_patient(exchange, &record))
        print_page(exchange, &record, NULL);
}

static void discharge(struct exchange *exchange, struct ward_record *record, const char *reason)
{
    people_discharge(exchange->db, record->number, reason, exchange->now_s);
    subpage_record(exchange, record->number, "discharge", "%s.", reason);
    /* What was open has now lost its gateway, and the nurse has been shown it. */
    if (records_load(exchange->db, record->number, record))
        concerns_acknowledge(exchange->db, record, exchange->staff.name, exchange->now_s);
}

void discharge_submit(struct exchange *exchange)
{
    struct ward_record record;
    if (!frame_load_patient(exchange, &record))
        return;
    int reason = text_choice(json_get_text(exchange->form, "reason"), REASONS);
    if (record.is_removed) {
        exchange_redirect(exchange, frame_patient_path(record.number, "").text);
    } else if (!token_matches(urgency_fingerprint(&record, exchange->now_s).text,
                              json_get_text(exchange->form, "shown"))) {
        exchange->status = HTTP_CONFLICT;
        print_page(exchange, &record,
                   "Nothing was done, because there has been news since you opened this page. "
                   "Read it, then send the form again.");
    } else if (reason < 0) {
        exchange->status = HTTP_UNPROCESSABLE;
        print_page(exchange, &record, "Choose a reason.");
    } else {
        discharge(exchange, &record, REASONS[reason]);
    }
}

void readmit_submit(struct exchange *exchange)
{
    struct ward_record record;
    if (!frame_load_patient(exchange, &record))
        return;
    if (record.discharged_s) {
        people_readmit(exchange->db, record.number);
        subpage_record(exchange, record.number, "readmit",
                       "Nothing is measured until a gateway is attached.");
    }
    exchange_redirect(exchange, frame_patient_path(record.number, "gateways").text);
}
