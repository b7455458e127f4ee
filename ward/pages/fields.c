#include "ward/pages/fields.h"

#include <string.h>

#include "ward/pages/frame.h"
#include "ward/urgency.h"

/* A form is not refreshed with the page, so "shown" is what was open when the nurse arrived. */
void fields_begin_patient_form(struct exchange *exchange, const struct ward_record *record,
                               const char *action)
{
    frame_begin_form(exchange, frame_patient_path(record->number, action).text);
    html(exchange->out, "<input type='hidden' name='shown' value='%s'>",
         urgency_fingerprint(record, exchange->now_s).text);
}

const char *fields_typed(const struct exchange *exchange, const char *action, const char *name)
{
    bool was_posted = exchange->is_post && strcmp(frame_action(exchange), action) == 0;
    return was_posted ? json_get_text(exchange->form, name) : "";
}

void fields_begin(struct exchange *exchange, const char *tag, const char *name, const char *label)
{
    html(exchange->out, "<label>%s<%s name='%s'", label, tag, name);
    if (frame_has_problem_at(exchange, name))
        html(exchange->out, " aria-invalid='true' aria-describedby='problem'");
}

void fields_end(struct exchange *exchange, const char *name)
{
    html(exchange->out, "</label>");
    frame_problem_at(exchange, name);
}
