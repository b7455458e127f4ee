#include "ward/pages/actions.h"

#include "ward/pages/submission.h"
#include "ward/store/commands.h"
#include "ward/store/concerns.h"
#include "ward/store/people.h"

static void carry_out(const struct submission *form, const char *type, bool is_for_gateway)
{
    struct exchange *exchange = form->exchange;
    struct nurse_action action = {type, exchange->staff.name, form->line, is_for_gateway};
    commands_add(exchange->db, &form->record, &action, exchange->now_s);
    submission_done(form, type);
}

static bool check_rebaseline(const struct submission *form)
{
    if (!record_takes_commands(&form->record))
        return submission_conflict(form, "Nothing was done: this gateway cannot be sent commands.");
    if (!submission_check_no_news(form))
        return false;
    if (!*form->line)
        return submission_refuse(form, "", "Give a reason for the new baseline.");
    return submission_note_for_gateway(form) ||
           submission_refuse(form, "", "The reason is too long: a gateway keeps %d plain letters.",
                             COMMAND_NOTE_MAX_BYTES);
}

void rebaseline_submit(struct exchange *exchange)
{
    struct submission form;
    if (!submission_open(&form, exchange) || !check_rebaseline(&form))
        return;
    carry_out(&form, "rebaseline", true);
    concerns_acknowledge_rate_alerts(exchange->db, &form.record, exchange->staff.name,
                                     exchange->now_s);
}

void remove_submit(struct exchange *exchange)
{
    struct submission form;
    if (!submission_open(&form, exchange) || !submission_check_no_news(&form))
        return;
    if (record_is_monitored(&form.record)) {
        submission_conflict(&form, "Nothing was done: this patient is still monitored.");
        return;
    }
    people_take_off_list(exchange->db, form.record.number, form.line, exchange->now_s);
    carry_out(&form, "remove", false);
    concerns_acknowledge(exchange->db, &form.record, exchange->staff.name, exchange->now_s);
}
