#include "ward/pages/admit_sheet.h"

#include <string.h>

#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/likeness.h"
#include "ward/pages/subpage.h"
#include "ward/sheet.h"
#include "ward/store/listing.h"
#include "ward/store/people.h"
#include "ward/store/records.h"

enum row_fate {
    ROW_WRONG,
    ROW_REPEATED,   /* an earlier line may be the same person */
    ROW_KNOWN,      /* a record may be */
    ROW_COMPLETING, /* a gateway made a record with its identifier, and no nurse has filled it in */
    ROW_NEW,
};

struct row_plan {
    enum row_fate fate;
    int line;
    int64_t other;                             /* the earlier line, or the record */
    struct token identifier, name, birth_date; /* digests of the keys; empty where there is none */
};

/* The sheet is read once to plan, and again to show or to admit. */
struct admission {
    struct exchange *exchange;
    const char *text;
    enum date_order order;
    struct sheet_summary summary;
    struct row_plan *plans;
    size_t count, at, admitted;
    struct token digest; /* of all that the preview shows */
};

static void admission_finish(struct admission *admission)
{
    free(admission->plans);
}

static bool visit_rows(struct admission *admission, sheet_visitor *visit, struct error *error)
{
    admission->at = 0;
    return sheet_read(admission->text, admission->order,
                      civil_local_day(admission->exchange->now_s, NULL), visit, admission,
                      &admission->summary, error);
}

static struct token digest_unless_empty(const char *text)
{
    return *text ? token_digest(text) : (struct token){""};
}

/* By the rule of people_find_alike(). */
static bool are_alike(const struct row_plan *one, const struct row_plan *other)
{
    return (*one->identifier.text && strcmp(one->identifier.text, other->identifier.text) == 0) ||
           (strcmp(one->name.text, other->name.text) == 0 &&
            !identifiers_disagree(one->birth_date.text, other->birth_date.text));
}

static void compare_with_records(struct store *db, const struct person *person,
                                 struct row_plan *plan)
{
    plan->other = people_find_alike(db, person, 0, 0);
    AUTO(free) struct ward_record *record = memory_new(1, sizeof *record);
    if (!records_load(db, plan->other, record))
        return;
    bool is_only = !people_find_alike(db, person, 0, plan->other);
    bool has_identifier = token_matches(plan->identifier.text,
                                        token_digest(identifier_key(record->identifier).text).text);
    plan->fate = is_only && has_identifier && !record->is_admitted && !record->discharged_s
                     ? ROW_COMPLETING
                     : ROW_KNOWN;
}

static void plan_row(const struct sheet_row *row, void *context)
{
    struct admission *admission = context;
    const struct person *person = &row->person;
    struct row_plan plan = {
        .fate = *row->problem.text ? ROW_WRONG : ROW_NEW,
        .line = row->line,
        .identifier = digest_unless_empty(identifier_key(person->texts[PERSON_IDENTIFIER]).text),
        .name = token_digest(name_key(person->texts[PERSON_NAME]).text),
        .birth_date = digest_unless_empty(person->texts[PERSON_BIRTH_DATE]),
    };
    for (size_t i = 0; i < admission->count && plan.fate == ROW_NEW; i++) {
        if (admission->plans[i].fate != ROW_WRONG && are_alike(&plan, &admission->plans[i])) {
            plan.fate = ROW_REPEATED;
            plan.other = admission->plans[i].line;
        }
    }
    if (plan.fate == ROW_NEW)
        compare_with_records(admission->exchange->db, person, &plan);
    admission->plans = memory_grow(admission->plans, admission->count, sizeof plan);
    admission->plans[admission->count++] = plan;
    admission->admitted += plan.fate >= ROW_COMPLETING;

    char step[2 * sizeof(struct token)];
    snprintf(step, sizeof step, "%s %d %lld", admission->digest.text, plan.fate,
             (long long)plan.other);
    admission->digest = token_digest(step);
}

static void admit_row(const struct sheet_row *row, void *context)
{
    struct admission *admission = context;
    struct exchange *exchange = admission->exchange;
    const struct row_plan *plan = &admission->plans[admission->at++];
    int64_t number = plan->other;
    if (plan->fate == ROW_NEW)
        number = people_admit(exchange->db, &row->person, exchange->now_s);
    else if (plan->fate == ROW_COMPLETING)
        people_save(exchange->db, number, &row->person, exchange->now_s);
    else
        return;
    people_note_change(exchange->db, number, "admit", exchange->staff.name, "From a spreadsheet.",
                       "", exchange->now_s);
    struct audit_entry entry = exchange_entry(exchange, "admit", number, "sheet");
    audit_add(exchange->db, &entry);
}

static void print_left_out(const struct sheet_row *row, void *context)
{
    struct admission *admission = context;
    FILE *out = admission->exchange->out;
    const struct row_plan *plan = &admission->plans[admission->at++];
    if (plan->fate >= ROW_COMPLETING)
        return;
    html(out, "<li><b>Line %d, <bdi>%s</bdi></b><p>", row->line,
         *row->person.texts[PERSON_NAME] ? row->person.texts[PERSON_NAME] : "with no name");
    if (plan->fate == ROW_WRONG) {
        html(out, "%s", row->problem.text);
    } else if (plan->fate == ROW_REPEATED) {
        html(out, "May be the same person as on line %lld.", (long long)plan->other);
    } else {
        html(out, "May already have a record: ");
        likeness_print_person(admission->exchange, plan->other, "");
    }
    html(out, "</p></li>\n");
}

static void print_admitted(const struct sheet_row *row, void *context)
{
    struct admission *admission = context;
    FILE *out = admission->exchange->out;
    const struct row_plan *plan = &admission->plans[admission->at++];
    if (plan->fate < ROW_COMPLETING)
        return;
    html(out, "<li><b>Line %d, <bdi>%s</bdi></b><dl class='details'>", row->line,
         row->person.texts[PERSON_NAME]);
    for (int field = PERSON_NAME + 1; field < PERSON_FIELDS; field++) {
        const char *text = row->person.texts[field];
        int32_t day;
        bool is_date = field == PERSON_BIRTH_DATE && civil_parse_date(text, &day);
        if (*text)
            html(out, "<div><dt>%s</dt><dd dir='auto'>%s</dd></div>", person_fields[field].title,
                 is_date ? wording_date(day).text : text);
    }
    html(out, "</dl>");
    if (plan->fate == ROW_COMPLETING) {
        html(out, "<p>Fills in the record that a gateway made with this identifier: ");
        likeness_print_person(admission->exchange, plan->other, "");
        html(out, "</p>");
    }
    html(out, "</li>\n");
}

static void begin_page(struct exchange *exchange, const char *problem)
{
    frame_begin(exchange, "Admit from a spreadsheet", NULL);
    html(exchange->out,
         "<div class='subpage'><nav class='tools'><a href='/patients'>&larr; All patients</a>"
         "<a href='/admit'>Admit one</a></nav>\n"
         "<section class='card'><h1>Admit from a spreadsheet</h1>\n");
    frame_problem(exchange, problem);
}

static void print_sheet_form(struct exchange *exchange, const char *text, enum date_order order)
{
    FILE *out = exchange->out;
    html(out, "<p class='pale'>It needs a row of headings. These are read, in any order:");
    for (int field = 0; field < PERSON_FIELDS; field++)
        html(out, "%s %s", field ? "," : "", person_fields[field].title);
    html(out, ". Only the name is needed. Nobody is admitted until you have seen a preview.</p>");
    frame_begin_form(exchange, ADMIT_SHEET_PATH);
    html(
        out,
        "<label>A file saved as CSV<input type='file' name='file' accept='.csv,.tsv,.txt'></label>"
        "<label>Or its cells, pasted or corrected here<textarea name='text' class='cells' rows='8' "
        "spellcheck='false'>\n%s</textarea></label>"
        "<fieldset class='choices'><legend>03/04/1948 is</legend>",
        text);
    static const char *const labels[] = {"As the other dates show", "3 April", "March 4"};
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        subpage_choice(out, "order", date_order_names[i], labels[i], date_order_names[order]);
    html(out, "</fieldset><button id='preview' formenctype='multipart/form-data'>Preview</button>"
              "</form>\n");
}

static void print_confirmation(struct admission *admission)
{
    FILE *out = admission->exchange->out;
    struct error error;
    frame_begin_form(admission->exchange, ADMIT_SHEET_PATH);
    html(out,
         "<textarea name='text' hidden>\n%s</textarea><input type='hidden' name='order' value='%s'>"
         "<input type='hidden' name='previewed' value='%s'><h2>To be admitted: %zu</h2>"
         "<button id='admit' class='primary' formenctype='multipart/form-data'>Admit %s</button>"
         "</form><ol class='history'>\n",
         admission->text, date_order_names[admission->order], admission->digest.text,
         admission->admitted, admission->admitted == 1 ? "this one" : "these");
    visit_rows(admission, print_admitted, &error);
    html(out, "</ol>\n");
}

static void print_all_left_out(struct admission *admission)
{
    FILE *out = admission->exchange->out;
    struct error error;
    if (admission->admitted == admission->count)
        return;
    html(out, "<div id='left-out' class='problem'><h2>Left out: %zu</h2><ol class='history'>\n",
         admission->count - admission->admitted);
    visit_rows(admission, print_left_out, &error);
    html(out, "</ol><p class='pale'>Correct them at the end of this page, or admit them "
              "<a href='/admit'>one by one</a>.</p></div>\n");
}

static void print_preview(struct admission *admission, const char *problem)
{
    FILE *out = admission->exchange->out;
    const struct sheet_summary *summary = &admission->summary;
    begin_page(admission->exchange, problem);
    html(out, "<p>This is a preview. Nothing has been saved.");
    if (*summary->unused)
        html(out, " <b>Columns that were not read: <bdi>%s</bdi>.</b>", summary->unused);
    if (summary->order != DATE_ORDER_DETECT)
        html(out, " Dates were read %s first.",
             summary->order == DATE_ORDER_DAY_FIRST ? "day" : "month");
    html(out, "</p>\n");
    print_all_left_out(admission);
    if (admission->admitted > 0)
        print_confirmation(admission);
}

void admit_sheet_page(struct exchange *exchange)
{
    begin_page(exchange, NULL);
    print_sheet_form(exchange, "", DATE_ORDER_DETECT);
    subpage_end(exchange);
}

static void admit_all(struct admission *admission)
{
    struct error error;
    visit_rows(admission, admit_row, &error);
    begin_page(admission->exchange, NULL);
    html(admission->exchange->out,
         "<p role='status'><b>Admitted: %zu.</b> Attach a gateway on the page of each who has "
         "none.</p>\n",
         admission->admitted);
    print_all_left_out(admission);
}

void admit_sheet_submit(struct exchange *exchange)
{
    const char *file = json_get_text(exchange->form, "file");
    const char *previewed = json_get_text(exchange->form, "previewed");
    int order = text_choice(json_get_text(exchange->form, "order"), date_order_names);
    CLEANUP(admission_finish)
    struct admission admission = {exchange, *file ? file : json_get_text(exchange->form, "text"),
                                  order < 0 ? DATE_ORDER_DETECT : (enum date_order)order};
    listing_refresh(exchange->db, exchange->now_s, LISTING_ALL_ROWS);
    struct error error;
    if (!visit_rows(&admission, plan_row, &error)) {
        exchange->status = HTTP_UNPROCESSABLE;
        text_append(error.text, sizeof error.text, ".");
        begin_page(exchange, error.text);
    } else if (token_matches(admission.digest.text, previewed)) {
        admit_all(&admission);
    } else if (*previewed) {
        exchange->status = HTTP_CONFLICT;
        print_preview(&admission, "Some of these people have been admitted since the preview, so "
                                  "nothing more was done. This is how it stands now.");
    } else {
        print_preview(&admission, NULL);
    }
    print_sheet_form(exchange, admission.text, admission.order);
    subpage_end(exchange);
}
