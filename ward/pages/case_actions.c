#include "ward/pages/case_actions.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "ward/pages/frame.h"
#include "ward/pages/submission.h"
#include "ward/store/cases.h"
#include "ward/store/commands.h"
#include "ward/store/concerns.h"
#include "ward/urgency.h"

enum {
    MAX_DAYS_AHEAD = 366 /* beyond that it is a mistyped year */
};

static const char *field(const struct submission *form, const char *name)
{
    return json_get_text(form->exchange->form, name);
}

static bool read_numbers(const struct submission *form, struct case_entry *entry)
{
    for (enum contact_number id = 0; id < CONTACT_NUMBERS; id++) {
        const struct contact_number_type *type = &contact_numbers[id];
        if (!*field(form, type->key))
            continue;
        double value = entry->numbers[id] = exchange_number(form->exchange, type->key);
        if (!(value >= type->least && value <= type->most))
            return submission_refuse(form, type->key, "%s must be a number from %g to %g.",
                                     type->title, type->least, type->most);
        if (id != CONTACT_MINUTES && entry->type != ENTRY_REACHED)
            return submission_refuse(form, "call", "Choose Reached if the patient read out %s.",
                                     type->title);
    }
    return true;
}

static bool read_next(const struct submission *form, struct case_entry *entry)
{
    if (!*field(form, "next"))
        return true;
    int32_t day, today = civil_local_day(entry->time_s, NULL);
    if (!civil_parse_date(field(form, "next"), &day) || day < today || day > today + MAX_DAYS_AHEAD)
        return submission_refuse(form, "next", "Give a date from today to a year ahead.");
    entry->next_s = day == today ? entry->time_s : civil_local_time(day, 0);
    return true;
}

static bool read_choices(const struct submission *form, struct case_entry *entry)
{
    const char *call = field(form, "call"), *means = field(form, "means");
    entry->outcome = field(form, "outcome");
    int type = *call ? choice_find(entry_types, call) : *entry->outcome ? -1 : ENTRY_NOTE;
    if (type < 0 || type > ENTRY_NOTE)
        return submission_refuse(form, "call", "Choose Reached, No answer or No call.");
    entry->type = type;
    if (type != ENTRY_NOTE)
        entry->means = *means ? means : contact_means[0].key;
    if (entry->means && choice_find(contact_means, entry->means) < 0)
        return submission_refuse(form, "means", "Choose from the list.");
    int outcome = choice_find(case_outcomes, entry->outcome);
    if (*entry->outcome && (outcome < 0 || outcome == OUTCOME_DISCHARGED))
        return submission_refuse(form, "outcome", "Choose from the list.");
    if (type == ENTRY_NO_ANSWER && (*entry->outcome || *field(form, "next")))
        return submission_refuse(form, *entry->outcome ? "outcome" : "next",
                                 "No answer keeps the case due, so it takes no outcome or date. "
                                 "Save it without, and add those afterwards with No call.");
    return true;
}

static bool is_empty(const struct case_entry *entry)
{
    return entry->type == ENTRY_NOTE && !*entry->note && !*entry->outcome && !entry->next_s &&
           isnan(entry->numbers[CONTACT_MINUTES]);
}

/* Even with all that is open seen, a fault that came and went may have lit the lamp again. */
static bool is_for_gateway(const struct ward_record *record)
{
    return record_takes_commands(record) && record->concern_count > 0;
}

static bool acknowledges(const struct submission *form)
{
    return is_for_gateway(&form->record) ||
           urgency_of(&form->record, form->exchange->now_s).is_unseen;
}

static void save(const struct submission *form, struct case_entry *entry)
{
    struct exchange *exchange = form->exchange;
    if (acknowledges(form)) {
        struct nurse_action action = {"acknowledge", entry->who,
                                      submission_note_for_gateway(form) ? form->line : "",
                                      is_for_gateway(&form->record)};
        entry->command = commands_add(exchange->db, &form->record, &action, exchange->now_s);
    }
    concerns_acknowledge(exchange->db, &form->record, entry->who, exchange->now_s);
    cases_record(exchange->db, form->record.number, entry);
    submission_done(form, entry->type == ENTRY_NOTE && entry->command
                              ? "acknowledge"
                              : entry_types[entry->type].key);
}

void acknowledge_submit(struct exchange *exchange)
{
    struct submission form;
    struct case_entry entry = case_entry_new(ENTRY_NOTE, exchange->staff.name, exchange->now_s);
    entry.note = form.note;
    if (!submission_open(&form, exchange) || !submission_check_no_news(&form) ||
        !read_choices(&form, &entry) || !read_numbers(&form, &entry) || !read_next(&form, &entry))
        return;
    if (is_empty(&entry) && !acknowledges(&form))
        submission_refuse(&form, "note", "Nothing is left to acknowledge, and the note is empty.");
    else
        save(&form, &entry);
}

void case_owner_submit(struct exchange *exchange)
{
    struct submission form;
    if (!submission_open(&form, exchange) || !submission_check_no_news(&form))
        return;
    struct case_entry entry = case_entry_new(ENTRY_TAKEN, exchange->staff.name, exchange->now_s);
    entry.owner = *field(&form, "take") ? exchange->staff.name : field(&form, "to");
    entry.note = form.note;
    if (!account_is_nurse(exchange->db, entry.owner)) {
        submission_refuse(&form, "", "Choose the nurse who is to have the case.");
        return;
    }
    if (strcmp(entry.owner, entry.who) != 0)
        entry.type = ENTRY_HANDED_OVER;
    else if (!case_is_open(&form.record.case_state))
        entry.type = ENTRY_OPENED;
    save(&form, &entry);
}
