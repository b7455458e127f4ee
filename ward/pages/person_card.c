#include "ward/pages/person_card.h"

#include "base/civil.h"
#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/subpage.h"
#include "ward/store/listing.h"
#include "ward/store/pauses.h"
#include "ward/store/people.h"
#include "ward/urgency.h"

/* After that long at home, the gateway's own baseline has mostly followed the patient. */
enum {
    OFFER_BASELINE_DAYS = 14
};

static void print_birth(FILE *out, const char *date, int32_t today)
{
    int32_t day;
    if (!civil_parse_date(date, &day))
        return;
    struct civil_date born = civil_date(day), now = civil_date(today);
    bool is_before_birthday = now.month != born.month ? now.month < born.month : now.day < born.day;
    html(out, "<div><dt>Born</dt><dd>%s, aged %d</dd></div>", wording_date(day).text,
         now.year - born.year - is_before_birthday);
}

static void print_contact(FILE *out, const char *title, const char *text, const char *phone)
{
    if (!*text && !*phone)
        return;
    html(out, "<div><dt>%s</dt><dd><bdi>%s</bdi> ", title, text);
    if (*phone)
        html(out, "<a href='tel:%s'><bdi>%s</bdi></a>", phone_to_dial(phone).text, phone);
    html(out, "</dd></div>");
}

static void print_details(FILE *out, const struct person *person, int32_t today)
{
    if (*person->texts[PERSON_NOTE])
        html(out, "<blockquote class='standing' dir='auto'>%s</blockquote>",
             person->texts[PERSON_NOTE]);
    html(out, "<dl class='details'>");
    print_contact(out, "Phone", *person->texts[PERSON_PHONE] ? "" : "Not given",
                  person->texts[PERSON_PHONE]);
    print_contact(out, "Carer", person->texts[PERSON_CARER], person->texts[PERSON_CARER_PHONE]);
    print_contact(out, "GP", person->texts[PERSON_GP], person->texts[PERSON_GP_PHONE]);
    print_birth(out, person->texts[PERSON_BIRTH_DATE], today);
    print_contact(out, "Address", person->texts[PERSON_ADDRESS], "");
    html(out, "</dl>\n");
}

static void print_link(FILE *out, const struct ward_record *record, const char *action,
                       const char *text)
{
    html(out, "<a id='to-%s' href='%s'>%s</a>", action,
         frame_patient_path(record->number, action).text, text);
}

static void print_links(FILE *out, const struct ward_record *record)
{
    html(out, "<nav class='links' aria-label='This patient'>");
    print_link(out, record, "details", "Edit details");
    bool needs_gateway =
        !record->discharged_s && !record_is_monitored(record) && !*record->awaited_gateway;
    print_link(out, record, "gateways", needs_gateway ? "Attach a gateway" : "Gateways");
    if (!record->discharged_s) {
        print_link(out, record, "pause",
                   *record->pause.reason ? "End or change the pause" : "Pause");
        print_link(out, record, "discharge", "Discharge");
    }
    if (record->is_removed)
        print_link(out, record, "erase", "Erase");
    html(out, "</nav>\n");
}

static void offer_readmission(struct exchange *exchange, const struct ward_record *record)
{
    subpage_begin_form(exchange, record, "readmit");
    html(exchange->out,
         "<div class='offer'><p>Discharged on %s. <bdi>%s</bdi></p>"
         "<button id='readmit'>Admit again</button></div></form>\n",
         wording_date(civil_local_day(record->discharged_s, NULL)).text,
         people_discharge_reason(exchange->db, record->number).text);
}

static void offer_baseline(struct exchange *exchange, const struct ward_record *record,
                           int32_t today)
{
    int32_t home_day = pauses_home_from_hospital(exchange->db, record->number);
    if (home_day <= today - OFFER_BASELINE_DAYS || record->pause.is_on ||
        !record_is_monitored(record) || !record->takes_commands)
        return;
    /* An alert that came at home is a new illness, which a baseline would hide. */
    for (size_t i = 0; i < record->concern_count; i++)
        if (record->concerns[i].group == GROUP_BREATHING &&
            record->concerns[i].told_s >= civil_local_time(home_day + 1, 0))
            return;
    subpage_begin_form(exchange, record, "rebaseline");
    html(exchange->out,
         "<input type='hidden' name='shown' value='%s'>"
         "<input type='hidden' name='note' value='Home from hospital'>"
         "<div class='offer'><p><b>Home from hospital on %s.</b> If the patient is now as well as "
         "they will be, the gateway can learn anew what is usual. That closes any open breathing "
         "alert without a recovery.</p><button id='home-baseline'>Start a new baseline</button>"
         "</div></form>\n",
         urgency_fingerprint(record, exchange->now_s).text, words_for_day(home_day).text);
}

void person_card_print(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    int32_t today = civil_local_day(exchange->now_s, NULL);
    AUTO(free) struct person *person = memory_new(1, sizeof *person);
    if (!people_load(exchange->db, record->number, person))
        return;
    html(out, "<section id='person' class='card' aria-label='Details'>");
    print_details(out, person, today);
    if (*record->pause.reason && !record->pause.is_on)
        html(out, "<p>%s from %s, and expected back on %s.</p>", pause_title(&record->pause),
             words_for_day(record->pause.first_day).text,
             words_for_day(record->pause.back_day).text);
    listing_refresh(exchange->db, exchange->now_s, LISTING_ROWS_AT_ONCE);
    if (people_find_alike(exchange->db, person, record->number, 0))
        html(out,
             "<p>Another record has this identifier or this name. <a id='alike' href='%s'>Compare "
             "them</a></p>",
             frame_patient_path(record->number, "join").text);
    if (record->discharged_s)
        offer_readmission(exchange, record);
    offer_baseline(exchange, record, today);
    print_links(out, record);
    html(out, "</section>\n");
}
