#include "ward/pages/forms.h"

#include <string.h>

#include "ward/pages/fields.h"
#include "ward/pages/frame.h"

void forms_print_settings(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    if (!record_takes_commands(record))
        return;
    html(out,
         "<section id='settings' class='card'>"
         "<details%s><summary>New baseline</summary><p class='pale'>The gateway learns anew what "
         "is usual, and <b>closes any open breathing alert without a recovery</b>. Use it when the "
         "present rate is accepted as this patient's own.</p>",
         strcmp(frame_action(exchange), "rebaseline") == 0 ? " open" : "");
    fields_begin_patient_form(exchange, record, "rebaseline");
    html(out,
         "<label>Reason (required)<textarea name='note' rows='2' dir='auto'>%s</textarea></label>"
         "<button id='rebaseline'>Start a new baseline</button></form></details></section>\n",
         fields_typed(exchange, "rebaseline", "note"));
}
