#include "ward/pages/join_records.h"

#include <string.h>

#include "base/memory.h"
#include "ward/pages/likeness.h"
#include "ward/pages/subpage.h"
#include "ward/store/listing.h"
#include "ward/store/people.h"
#include "ward/store/records.h"
#include "ward/store/stretches.h"

enum {
    MAX_FOUND = 20
};

/* What disagrees, or NULL. */
static const char *disagreement(struct store *db, const struct ward_record *one,
                                const struct ward_record *other)
{
    if (identifiers_disagree(one->identifier, other->identifier) ||
        stretches_name_another(db, other->number, one->identifier) ||
        (!*one->identifier && stretches_name_another(db, one->number, other->identifier)))
        return "identifiers";
    return identifiers_disagree(one->birth_date, other->birth_date) ? "dates of birth" : NULL;
}

static struct token confirmation(const struct ward_record *one, const struct ward_record *other)
{
    char text[3 * PERSON_LINE_SIZE];
    snprintf(text, sizeof text, "%lld\n%s\n%s\n%lld\n%s\n%s", (long long)one->number,
             one->identifier, one->birth_date, (long long)other->number, other->identifier,
             other->birth_date);
    return token_digest(text);
}

void join_print_confirmation(struct exchange *exchange, const struct ward_record *one,
                             const struct ward_record *other)
{
    const char *what = disagreement(exchange->db, one, other);
    if (what)
        html(exchange->out,
             "<div class='problem'><p>The %s disagree, so these may be two people.</p>"
             "<label class='choice'><input type='checkbox' name='confirmed' value='%s' required>"
             "I have checked that they are one person.</label></div>\n",
             what, confirmation(one, other).text);
}

bool join_is_confirmed(const struct exchange *exchange, const struct ward_record *one,
                       const struct ward_record *other)
{
    return !disagreement(exchange->db, one, other) ||
           token_matches(confirmation(one, other).text, json_get_text(exchange->form, "confirmed"));
}

static void print_found(struct exchange *exchange, const struct ward_record *record,
                        const char *query, const char *address)
{
    struct search search = search_for(query);
    int64_t found[MAX_FOUND];
    size_t count = people_search(exchange->db, &search, record->number, found, MAX_FOUND);
    html(exchange->out, "<ol class='people'>");
    for (size_t i = 0; i < count; i++) {
        html(exchange->out, "<li>");
        likeness_print_person(exchange, found[i], address);
        html(exchange->out, "</li>");
    }
    html(exchange->out, "</ol>\n");
    if (count == 0 || count == MAX_FOUND)
        html(exchange->out, "<p class='pale'>%s</p>",
             count ? "There may be more. Type more of the name." : "No other record matches.");
}

static void print_search(struct exchange *exchange, const struct ward_record *record,
                         const char *problem)
{
    const char *query = json_get_text(exchange->form, "q");
    struct patient_path address = frame_patient_path(record->number, "join?other=");
    subpage_begin(exchange, record, "Join two records", "viewed_join", problem);
    html(exchange->out,
         "<p class='pale'>Choose this person's other record. You will see both before they are "
         "joined.</p>");
    subpage_begin_form(exchange, record, "join");
    html(exchange->out,
         "<div class='offer'><input type='search' name='q' value='%s' autocomplete='off' "
         "aria-label='Name, number or gateway' placeholder='Name, number or gateway'>"
         "<button id='search'>Search</button></div></form>\n",
         query);
    listing_refresh(exchange->db, exchange->now_s, LISTING_ALL_ROWS);
    AUTO(free) struct person *person = memory_new(1, sizeof *person);
    if (*query)
        print_found(exchange, record, query, address.text);
    else if (people_load(exchange->db, record->number, person))
        likeness_print_alike(exchange, person, record->number, address.text);
    subpage_end(exchange);
}

/* The details that a nurse entered are kept before those that a gateway gave. */
struct record_pair {
    struct ward_record own, other;
    const struct ward_record *kept, *joined;
};

static bool load_other(struct exchange *exchange, const json_t *fields, struct record_pair *pair)
{
    int64_t number = strtoll(json_get_text(fields, "other"), NULL, 10);
    if (number == pair->own.number || !records_load(exchange->db, number, &pair->other))
        return false;
    bool keeps_own = pair->own.is_admitted || !pair->other.is_admitted;
    pair->kept = keeps_own ? &pair->own : &pair->other;
    pair->joined = keeps_own ? &pair->other : &pair->own;
    return !pair->other.joined_to;
}

static void print_comparison(struct exchange *exchange, const struct record_pair *pair,
                             const char *problem)
{
    FILE *out = exchange->out;
    subpage_begin(exchange, &pair->own, "Join two records", "viewed_join", problem);
    likeness_print_table(exchange, pair->kept, "These details stay", pair->joined,
                         "These are put away");
    html(out, "<p class='pale'>The measurements, alerts and notes of both will be on one page. It "
              "can be undone under Gateways.</p>\n");
    if (record_is_monitored(pair->kept) && record_is_monitored(pair->joined))
        html(out, "<p><b>Both have a gateway.</b> The one that reported last goes on, and the "
                  "other is detached.</p>\n");
    subpage_begin_form(exchange, &pair->own, "join");
    html(out, "<input type='hidden' name='other' value='%lld'>", (long long)pair->other.number);
    join_print_confirmation(exchange, pair->kept, pair->joined);
    subpage_end_form(exchange, "join", "Join the records");
    subpage_end(exchange);
}

void join_records_page(struct exchange *exchange)
{
    AUTO(free) struct record_pair *pair = memory_new(1, sizeof *pair);
    if (!frame_load_patient(exchange, &pair->own))
        return;
    if (load_other(exchange, exchange->query, pair))
        print_comparison(exchange, pair, NULL);
    else
        print_search(exchange, &pair->own, NULL);
}

void join_records_submit(struct exchange *exchange)
{
    AUTO(free) struct record_pair *pair = memory_new(1, sizeof *pair);
    if (!frame_load_patient(exchange, &pair->own))
        return;
    if (!*json_get_text(exchange->form, "other")) {
        print_search(exchange, &pair->own, NULL);
    } else if (!load_other(exchange, exchange->form, pair)) {
        exchange->status = HTTP_CONFLICT;
        print_search(exchange, &pair->own,
                     "Nothing was done: the other record has been joined or erased.");
    } else if (!join_is_confirmed(exchange, pair->kept, pair->joined)) {
        exchange->status = HTTP_CONFLICT;
        print_comparison(exchange, pair, "Nothing was done: confirm that they are one person.");
    } else {
        if (!pair->joined->discharged_s)
            people_readmit(exchange->db, pair->kept->number);
        stretches_join(exchange->db, pair->kept->number, pair->joined->number, exchange->now_s);
        struct audit_entry entry = exchange_entry(exchange, "was_joined", pair->joined->number, "");
        audit_add(exchange->db, &entry);
        subpage_record(exchange, pair->kept->number, "join", "Record %lld is now part of this one.",
                       (long long)pair->joined->number);
    }
}
