#include "ward/pages/admit.h"

#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "ward/pages/likeness.h"
#include "ward/pages/subpage.h"
#include "ward/store/listing.h"
#include "ward/store/people.h"

struct person_form {
    int64_t number; /* 0 for someone new */
    struct person stored, typed;
    struct error problems[PERSON_FIELDS]; /* empty for a field that is right */
    bool is_refused, is_alike;
};

struct field_name {
    char text[32];
};

/* The hidden field with the digest of what a field held when the form was drawn. */
static struct field_name name_of_drawn(enum person_field field)
{
    struct field_name name;
    snprintf(name.text, sizeof name.text, "drawn_%s", person_fields[field].key);
    return name;
}

/* The key "note" is that of every form's note for the history. */
static const char *name_of(enum person_field field)
{
    return field == PERSON_NOTE ? "standing_note" : person_fields[field].key;
}

static void print_field(struct exchange *exchange, const struct person_form *form,
                        enum person_field field)
{
    static const char *const input_types[] = {
        [FIELD_LINE] = "text", [FIELD_DATE] = "date", [FIELD_PHONE] = "tel"};
    FILE *out = exchange->out;
    const struct field_type *type = &person_fields[field];
    const char *text = form->stored.texts[field], *problem = form->problems[field].text;
    struct token drawn = token_digest(text);
    html(out, "<input type='hidden' name='%s' value='%s'>", name_of_drawn(field).text,
         exchange->is_post ? json_get_text(exchange->form, name_of_drawn(field).text) : drawn.text);
    if (exchange->is_post)
        text = json_get_text(exchange->form, name_of(field));
    html(out, "<label class='field-%s'>%s<%s name='%s' dir='auto' autocomplete='off'%s", type->key,
         type->title, type->kind == FIELD_NOTE ? "textarea" : "input", name_of(field),
         field == PERSON_NAME ? " required" : "");
    if (*problem)
        html(out, " aria-invalid='true' autofocus");
    if (type->kind == FIELD_NOTE)
        html(out, " rows='3'>%s</textarea>", text);
    else
        html(out, " type='%s' value='%s'>", input_types[type->kind], text);
    if (*problem)
        html(out, "<span class='problem' role='alert'>%s.</span>", problem);
    html(out, "</label>\n");
}

/* A nurse's word that it is someone else holds only for the name and identifier that were checked.
 */
static struct token likeness_token(const struct person *person)
{
    char text[2 * PERSON_LINE_SIZE + 1];
    snprintf(text, sizeof text, "%s\n%s", person->texts[PERSON_NAME],
             person->texts[PERSON_IDENTIFIER]);
    return token_digest(text);
}

static void print_fields(struct exchange *exchange, const struct person_form *form,
                         const char *button)
{
    FILE *out = exchange->out;
    if (form->is_alike) {
        html(out, "<div class='problem' role='alert'><p>Nothing was saved yet. This person may "
                  "already have a record:</p>");
        likeness_print_alike(exchange, &form->typed, form->number, "");
        html(out,
             "<label class='choice'><input type='checkbox' name='distinct' value='%s'>"
             "I have checked. Save it all the same.</label></div>\n",
             likeness_token(&form->typed).text);
    }
    html(out, "<div class='fields'>");
    for (int field = 0; field < PERSON_FIELDS; field++)
        print_field(exchange, form, field);
    html(out, "</div><button id='save' class='primary'>%s</button></form>\n", button);
}

static bool is_changed(const struct person_form *form, enum person_field field)
{
    return strcmp(form->typed.texts[field], form->stored.texts[field]) != 0;
}

/* A field that was left as it was drawn keeps what a colleague has saved in it since. */
static bool read_form(struct exchange *exchange, struct person_form *form)
{
    int32_t today = civil_local_day(exchange->now_s, NULL);
    for (int field = 0; field < PERSON_FIELDS; field++) {
        char *text = form->typed.texts[field];
        if (!person_set(&form->typed, field, json_get_text(exchange->form, name_of(field)), today,
                        &form->problems[field]))
            form->is_refused = true;
        else if (token_matches(token_digest(text).text,
                               json_get_text(exchange->form, name_of_drawn(field).text)))
            text_copy(text, PERSON_NOTE_SIZE, form->stored.texts[field]);
    }
    listing_refresh(exchange->db, exchange->now_s, LISTING_ALL_ROWS);
    form->is_alike = !form->is_refused &&
                     (is_changed(form, PERSON_NAME) || is_changed(form, PERSON_IDENTIFIER)) &&
                     people_find_alike(exchange->db, &form->typed, form->number, 0) &&
                     !token_matches(likeness_token(&form->typed).text,
                                    json_get_text(exchange->form, "distinct"));
    if (form->is_refused || form->is_alike)
        exchange->status = form->is_refused ? HTTP_UNPROCESSABLE : HTTP_CONFLICT;
    return exchange->status == HTTP_OK;
}

static void print_admission(struct exchange *exchange, const struct person_form *form)
{
    frame_begin(exchange, "Admit a patient", NULL);
    html(exchange->out,
         "<div class='subpage'><nav class='tools'><a href='/patients'>&larr; All patients</a>"
         "<a id='sheet' href='/admit/sheet'>Admit many from a spreadsheet</a></nav>\n"
         "<section class='card'><h1>Admit a patient</h1>"
         "<p class='pale'>Only the name is needed now.</p>\n");
    frame_begin_form(exchange, "/admit");
    print_fields(exchange, form, "Admit");
    subpage_end(exchange);
}

void admit_page(struct exchange *exchange)
{
    AUTO(free) struct person_form *form = memory_new(1, sizeof *form);
    print_admission(exchange, form);
}

void admit_submit(struct exchange *exchange)
{
    AUTO(free) struct person_form *form = memory_new(1, sizeof *form);
    if (read_form(exchange, form))
        subpage_record(exchange, people_admit(exchange->db, &form->typed, exchange->now_s), "admit",
                       "%s", "");
    else
        print_admission(exchange, form);
}

static bool load_details(struct exchange *exchange, struct ward_record *record,
                         struct person_form *form)
{
    if (!frame_load_patient(exchange, record))
        return false;
    form->number = record->number;
    return people_load(exchange->db, record->number, &form->stored);
}

static void print_details(struct exchange *exchange, const struct ward_record *record,
                          const struct person_form *form)
{
    subpage_begin(exchange, record, "Details", "viewed_details", NULL);
    subpage_begin_form(exchange, record, "details");
    print_fields(exchange, form, "Save");
    subpage_end(exchange);
}

void details_page(struct exchange *exchange)
{
    struct ward_record record;
    AUTO(free) struct person_form *form = memory_new(1, sizeof *form);
    if (load_details(exchange, &record, form))
        print_details(exchange, &record, form);
}

void details_submit(struct exchange *exchange)
{
    struct ward_record record;
    AUTO(free) struct person_form *form = memory_new(1, sizeof *form);
    if (!load_details(exchange, &record, form))
        return;
    if (!read_form(exchange, form)) {
        print_details(exchange, &record, form);
        return;
    }
    char changed[256] = "";
    for (int field = 0; field < PERSON_FIELDS; field++)
        if (is_changed(form, field))
            WRITE(changed, "%s%s", *changed ? ", " : "", person_fields[field].title);
    people_save(exchange->db, record.number, &form->typed, exchange->now_s);
    subpage_record(exchange, record.number, "edit_details", "%s.",
                   *changed ? changed : "Confirmed as they were");
}
