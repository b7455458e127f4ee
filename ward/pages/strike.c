#include "ward/pages/strike.h"

#include "ward/pages/case_entry.h"
#include "ward/pages/subpage.h"
#include "ward/store/case_entries.h"
#include "ward/store/cases.h"

struct strike_request {
    struct exchange *exchange;
    struct ward_record record;
    const char *problem;
};

static void print_page(const struct case_entry *entry, void *context)
{
    const struct strike_request *request = context;
    struct exchange *exchange = request->exchange;
    FILE *out = exchange->out;
    subpage_begin(exchange, &request->record, "Strike out an entry", "viewed_patient",
                  request->problem);
    html(out, "<ol class='history'><li><time>%s</time>", words_for_moment(entry->time_s).text);
    case_entry_print(out, entry);
    html(out, "</li></ol>\n");
    if (case_entry_can_be_struck(entry)) {
        html(out, "<p class='pale'>It stays in the history, crossed out, and counts for nothing. A "
                  "case that it closed is open again, and its date no longer holds.</p>\n");
        subpage_begin_form(exchange, &request->record, "strike");
        html(out,
             "<input type='hidden' name='entry' value='%lld'><label>Why it is wrong"
             "<textarea name='note' rows='2' dir='auto' required>%s</textarea></label>"
             "<button id='strike' class='primary'>Strike it out</button></form>\n",
             (long long)entry->serial, json_get_text(exchange->form, "note"));
    }
    subpage_end(exchange);
}

static void strike(const struct case_entry *entry, void *context)
{
    struct strike_request *request = context;
    struct exchange *exchange = request->exchange;
    char reason[NOTE_SIZE];
    struct error error;
    if (!case_entry_can_be_struck(entry)) {
        request->problem = "Nothing was done: this entry is struck out already, or cannot be.";
    } else if (!note_read(reason, json_get_text(exchange->form, "note"), &error)) {
        request->problem = error.text;
    } else if (!*reason) {
        request->problem = "Say why the entry is wrong.";
    } else {
        cases_strike(exchange->db, entry->serial, exchange->staff.name, reason, exchange->now_s);
        struct audit_entry logged =
            exchange_entry(exchange, "struck_out", request->record.number, "");
        audit_add(exchange->db, &logged);
        exchange_redirect(exchange, frame_patient_path(request->record.number, "").text);
        return;
    }
    exchange->status = HTTP_UNPROCESSABLE;
    print_page(entry, request);
    request->problem = NULL;
}

/* With no such entry, as after a reload, the browser goes to the patient's page. */
static void with_entry(struct exchange *exchange, const json_t *fields, case_entry_visitor *visit)
{
    struct strike_request request = {exchange};
    int64_t serial = strtoll(json_get_text(fields, "entry"), NULL, 10);
    if (frame_load_patient(exchange, &request.record) &&
        !case_entries_visit_one(exchange->db, request.record.number, serial, visit, &request))
        exchange_redirect(exchange, frame_patient_path(request.record.number, "").text);
}

void strike_page(struct exchange *exchange)
{
    with_entry(exchange, exchange->query, print_page);
}

void strike_submit(struct exchange *exchange)
{
    with_entry(exchange, exchange->form, strike);
}
