#include "ward/pages/forms.h"

#include <string.h>

#include "ward/pages/frame.h"
#include "ward/store/commands.h"
#include "ward/urgency.h"

static bool was_posted(const struct exchange *exchange, const char *action)
{
    return exchange->is_post && strcmp(strrchr(exchange->path, '/') + 1, action) == 0;
}

static const char *typed(const struct exchange *exchange, const char *action, const char *field)
{
    return was_posted(exchange, action) ? json_get_text(exchange->form, field) : "";
}

/* A form is not refreshed with the page, so "shown" is what was open when the nurse arrived. */
static void begin_form(struct exchange *exchange, const struct ward_record *record,
                       const char *action)
{
    char path[64];
    snprintf(path, sizeof path, "/patients/%lld/%s", (long long)record->number, action);
    frame_begin_form(exchange, path);
    html(exchange->out, "<input type='hidden' name='shown' value='%s'>",
         urgency_fingerprint(record, exchange->now_s).text);
}

static void end_form(struct exchange *exchange, const char *action, const char *label,
                     const char *button, bool is_primary)
{
    html(exchange->out,
         "<label>%s<textarea name='note' rows='2' maxlength='%d' dir='auto'>%s</textarea></label>"
         "<button id='%s' class='%s'>%s</button></form>\n",
         label, COMMAND_NOTE_MAX_BYTES, typed(exchange, action, "note"), action,
         is_primary ? "primary" : "", button);
}

void forms_print_note(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    bool is_ack = urgency_of(record, exchange->now_s).is_unseen || record->concern_count > 0;
    html(out, "<section id='act' class='card'><h2>%s</h2>", is_ack ? "Acknowledge" : "Add a note");
    if (is_ack)
        html(out, "<p class='pale'>This tells colleagues that you have seen it, and puts out the "
                  "gateway's lamp. It does not close the alert.</p>");
    begin_form(exchange, record, "acknowledge");
    end_form(exchange, "acknowledge", is_ack ? "Note: what you found or did" : "Note",
             is_ack ? "Acknowledge" : "Add the note", is_ack);
    if (!record_is_monitored(record) && !record->is_removed) {
        html(out, "<h2>Take off the list</h2><p class='pale'>The record is kept, under the filter "
                  "&ldquo;Off the list&rdquo;.</p>");
        begin_form(exchange, record, "remove");
        end_form(exchange, "remove", "Reason", "Take off the list", false);
    }
    html(out, "</section>\n");
}

void forms_print_settings(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    if (!record_is_monitored(record) || !record->takes_commands)
        return;
    html(out,
         "<section id='settings' class='card'>"
         "<details%s><summary>New baseline</summary><p class='pale'>The gateway learns anew what "
         "is usual, and <b>closes any open breathing alert without a recovery</b>. Use it when the "
         "present rate is accepted as this patient's own.</p>",
         was_posted(exchange, "rebaseline") ? " open" : "");
    begin_form(exchange, record, "rebaseline");
    end_form(exchange, "rebaseline", "Reason (required)", "Start a new baseline", false);
    html(out, "</details></section>\n");
}
