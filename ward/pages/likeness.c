#include "ward/pages/likeness.h"

#include <string.h>

#include "base/memory.h"
#include "ward/pages/frame.h"
#include "ward/store/people.h"
#include "ward/store/records.h"

enum {
    MAX_ALIKE = 10 /* more share only a placeholder, such as "unknown" */
};

static void log_view(struct exchange *exchange, int64_t number)
{
    struct audit_entry entry = exchange_entry(exchange, "compared", number, "");
    audit_add(exchange->db, &entry);
}

void likeness_print_person(struct exchange *exchange, int64_t number, const char *address)
{
    FILE *out = exchange->out;
    struct ward_record record;
    if (!records_load(exchange->db, number, &record))
        return;
    log_view(exchange, number);
    html(out, "<a href='%s%lld'><bdi>%s</bdi></a> ", *address ? address : "/patients/",
         (long long)number, record_name(&record));
    frame_identity(out, &record);
    if (*record.birth_date)
        html(out, " <span class='pale'>born %s</span>", record.birth_date);
    if (record.discharged_s)
        html(out, " <span class='tag'>Discharged</span>");
    else if (record_is_monitored(&record))
        html(out, " <span class='tag'>Gateway %s</span>", record.gateway);
}

void likeness_print_alike(struct exchange *exchange, const struct person *person, int64_t self,
                          const char *address)
{
    html(exchange->out, "<ol class='people'>");
    int64_t number = 0;
    for (int i = 0;
         i < MAX_ALIKE && (number = people_find_alike(exchange->db, person, self, number)); i++) {
        html(exchange->out, "<li>");
        likeness_print_person(exchange, number, address);
        html(exchange->out, "</li>");
    }
    html(exchange->out, "</ol>\n");
}

static void print_pair(FILE *out, const char *title, const char *one, const char *other)
{
    if (*one || *other)
        html(out, "<tr><th scope='row'>%s</th><td dir='auto'>%s</td><td dir='auto'>%s</td></tr>\n",
             title, *one ? one : "–", *other ? other : "–");
}

void likeness_print_table(struct exchange *exchange, const struct ward_record *one,
                          const char *one_title, const struct ward_record *other,
                          const char *other_title)
{
    FILE *out = exchange->out;
    AUTO(free) struct person *both = memory_new(2, sizeof *both);
    if (!people_load(exchange->db, one->number, &both[0]) ||
        !people_load(exchange->db, other->number, &both[1]))
        return;
    log_view(exchange, one->number);
    log_view(exchange, other->number);
    html(out,
         "<table class='words'><thead><tr><td></td><th><a href='%s'>%s</a></th>"
         "<th><a href='%s'>%s</a></th></tr></thead><tbody>\n",
         frame_patient_path(one->number, "").text, one_title,
         frame_patient_path(other->number, "").text, other_title);
    for (int field = 0; field < PERSON_FIELDS; field++)
        print_pair(out, person_fields[field].title, both[0].texts[field], both[1].texts[field]);
    print_pair(out, "Gateway", record_is_monitored(one) ? one->gateway : "",
               record_is_monitored(other) ? other->gateway : "");
    html(out, "</tbody></table>\n");
}
