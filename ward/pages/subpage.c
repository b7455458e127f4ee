#include "ward/pages/subpage.h"

#include <stdarg.h>
#include <string.h>

#include "ward/store/people.h"

void subpage_begin(struct exchange *exchange, const struct ward_record *record, const char *title,
                   const char *what, const char *problem)
{
    struct audit_entry entry = exchange_entry(exchange, what, record->number, "");
    audit_add_view(exchange->db, &entry);
    frame_begin(exchange, title, NULL);
    html(
        exchange->out,
        "<div class='subpage'><nav class='tools'><a href='%s'>&larr; The patient's page</a></nav>\n"
        "<div class='name'><h1><bdi>%s</bdi></h1>",
        frame_patient_path(record->number, "").text, record_name(record));
    frame_identity(exchange->out, record);
    html(exchange->out, "</div>\n<section class='card'><h2>%s</h2>\n", title);
    frame_problem(exchange, problem);
}

void subpage_end(struct exchange *exchange)
{
    html(exchange->out, "</section></div>\n");
    frame_end(exchange);
}

void subpage_begin_form(struct exchange *exchange, const struct ward_record *record,
                        const char *action)
{
    frame_begin_form(exchange, frame_patient_path(record->number, action).text);
}

void subpage_choice(FILE *out, const char *name, const char *value, const char *label,
                    const char *chosen)
{
    html(out,
         "<label class='choice'><input type='radio' name='%s' value='%s' required%s>%s</label>",
         name, value, strcmp(value, chosen) == 0 ? " checked" : "", label);
}

void subpage_end_form(struct exchange *exchange, const char *id, const char *button)
{
    html(exchange->out,
         "<label>Note<textarea name='note' rows='2' dir='auto'>%s</textarea></label>"
         "<button id='%s' class='primary'>%s</button></form>\n",
         json_get_text(exchange->form, "note"), id, button);
}

void subpage_record(struct exchange *exchange, int64_t person, const char *type,
                    const char *sentence, ...)
{
    char text[RECORD_SENTENCE_SIZE];
    va_list arguments;
    va_start(arguments, sentence);
    vsnprintf(text, sizeof text, sentence, arguments);
    va_end(arguments);
    people_note_change(exchange->db, person, type, exchange->staff.name, text,
                       json_get_text(exchange->form, "note"), exchange->now_s);
    struct audit_entry entry = exchange_entry(exchange, type, person, "");
    audit_add(exchange->db, &entry);
    exchange_redirect(exchange, frame_patient_path(person, "").text);
}

int64_t subpage_number(const struct exchange *exchange, const char *field)
{
    return strtoll(json_get_text(exchange->form, field), NULL, 10);
}
