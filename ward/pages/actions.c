#include "ward/pages/actions.h"

#include <string.h>

#include "base/text.h"
#include "ward/pages/frame.h"
#include "ward/pages/patient.h"
#include "ward/store/commands.h"
#include "ward/store/concerns.h"
#include "ward/store/people.h"
#include "ward/urgency.h"

/* A form that is being acted on. `action` points into it. */
struct submission {
    struct exchange *exchange;
    struct ward_record record;
    char note[COMMAND_NOTE_MAX_BYTES + 1];
    struct nurse_action action;
};

static bool reject(const struct submission *form, int status, const char *problem)
{
    patient_page_with_problem(form->exchange, &form->record, status, problem);
    return false;
}

/* A note is one line, with single spaces. */
static bool read_note(struct submission *form)
{
    size_t size = 0;
    bool is_after_space = false;
    for (const char *at = json_get_text(form->exchange->form, "note"); *at; at++) {
        if ((unsigned char)*at <= ' ') {
            is_after_space = size > 0;
            continue;
        }
        if (size + is_after_space >= COMMAND_NOTE_MAX_BYTES)
            return reject(form, HTTP_UNPROCESSABLE, "Nothing was done: the note is too long.");
        if (is_after_space)
            form->note[size++] = ' ';
        form->note[size++] = *at;
        is_after_space = false;
    }
    form->note[size] = '\0';
    text_make_printable(form->note);
    return true;
}

/* These three answer the request when they return false. */
static bool open_form(struct submission *form, struct exchange *exchange, const char *type)
{
    form->exchange = exchange;
    form->action = (struct nurse_action){type, exchange->staff.name, form->note};
    return frame_load_patient(exchange, &form->record) && read_note(form);
}

static bool check_nothing_changed(const struct submission *form)
{
    return token_matches(urgency_fingerprint(&form->record, form->exchange->now_s).text,
                         json_get_text(form->exchange->form, "shown")) ||
           reject(form, HTTP_CONFLICT,
                  "Nothing was done, because there has been news since you opened this page. Read "
                  "it below, then send the form again.");
}

static bool can_command(const struct ward_record *record)
{
    return record_is_monitored(record) && record->takes_commands;
}

static bool check_can_command(const struct submission *form)
{
    return can_command(&form->record) ||
           reject(form, HTTP_CONFLICT, "Nothing was done: this gateway cannot be sent commands.");
}

static void carry_out(const struct submission *form)
{
    struct exchange *exchange = form->exchange;
    commands_add(exchange->db, &form->record, &form->action, exchange->now_s);
    struct audit_entry entry = exchange_entry(exchange, form->action.type, form->record.number, "");
    audit_add(exchange->db, &entry);
    char path[48];
    snprintf(path, sizeof path, "/patients/%lld", (long long)form->record.number);
    exchange_redirect(exchange, path);
}

void acknowledge_submit(struct exchange *exchange)
{
    struct submission form;
    if (!open_form(&form, exchange, "acknowledge") || !check_nothing_changed(&form))
        return;
    /* Even with all that is open seen, a fault that came and went may have lit the lamp again. */
    form.action.is_for_gateway = can_command(&form.record) && form.record.concern_count > 0;
    if (!form.action.is_for_gateway && !urgency_of(&form.record, exchange->now_s).is_unseen) {
        form.action.type = "note";
        if (!*form.note) {
            reject(&form, HTTP_UNPROCESSABLE,
                   "Nothing is left to acknowledge, and the note is empty.");
            return;
        }
    }
    carry_out(&form);
    concerns_acknowledge(exchange->db, &form.record, exchange->staff.name, exchange->now_s);
}

void rebaseline_submit(struct exchange *exchange)
{
    struct submission form;
    if (!open_form(&form, exchange, "rebaseline") || !check_can_command(&form) ||
        !check_nothing_changed(&form))
        return;
    form.action.is_for_gateway = true;
    if (!*form.note) {
        reject(&form, HTTP_UNPROCESSABLE, "Nothing was done: give a reason for the new baseline.");
        return;
    }
    carry_out(&form);
    concerns_acknowledge_rate_alerts(exchange->db, &form.record, exchange->staff.name,
                                     exchange->now_s);
}

void remove_submit(struct exchange *exchange)
{
    struct submission form;
    if (!open_form(&form, exchange, "remove") || !check_nothing_changed(&form))
        return;
    if (record_is_monitored(&form.record)) {
        reject(&form, HTTP_CONFLICT, "Nothing was done: this patient is still monitored.");
        return;
    }
    people_take_off_list(exchange->db, form.record.number, form.note, exchange->now_s);
    carry_out(&form);
    concerns_acknowledge(exchange->db, &form.record, exchange->staff.name, exchange->now_s);
}
