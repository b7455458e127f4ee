#include "ward/pages/case_card.h"

#include <string.h>

#include "base/civil.h"
#include "ward/pages/fields.h"
#include "ward/pages/frame.h"
#include "ward/store/case_entries.h"
#include "ward/urgency.h"

/* After that, how the last case ended says little of the patient. */
enum {
    SHOW_OUTCOME_S = 14 * DAY_S
};

void case_print_state(FILE *out, const struct case_state *state, int64_t now_s)
{
    if (state->closed_s && now_s - state->closed_s < SHOW_OUTCOME_S)
        html(out, "<span>Last case: %s, <time>%s</time></span>",
             choice_title(case_outcomes, state->outcome),
             words_for_age(state->closed_s, now_s).text);
    if (!case_is_open(state))
        return;
    if (case_is_due(state, now_s))
        html(out, "<b class='due'>Due, waiting %s</b>", words_for_span(now_s - state->due_s).text);
    else
        html(out, "<span>Follow up on %s</span>",
             words_for_day(civil_local_day(state->due_s, NULL)).text);
    if (*state->owner)
        html(out, "<span>Owner: <bdi>%s</bdi>%s</span>", state->owner,
             state->is_untaken ? ", who has yet to take it" : "");
    else
        html(out, "<span>No owner</span>");
    if (state->contact_s)
        html(out, "<span>%s <time>%s</time></span>", state->was_reached ? "Reached" : "No answer",
             words_for_age(state->contact_s, now_s).text);
    else
        html(out, "<span>No contact yet</span>");
}

static void print_review(const struct case_entry *entry, void *out)
{
    html(out, "<span>Review on %s, by <bdi>%s</bdi></span>",
         words_for_day(civil_local_day(entry->next_s, NULL)).text, entry->who);
}

static void print_state(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    html(out, "<div id='case' data-live><h2>%s</h2><p class='facts'>",
         case_is_open(&record->case_state) ? "Case" : "No open case");
    case_print_state(out, &record->case_state, exchange->now_s);
    case_entries_visit_reviews(exchange->db, record->number, print_review, out);
    html(out, "</p></div>\n");
}

struct colleague_list {
    struct exchange *exchange;
    const char *owner;
    int count;
};

static void print_colleague(const char *name, void *context)
{
    struct colleague_list *list = context;
    if (strcmp(name, list->owner) == 0 || strcmp(name, list->exchange->staff.name) == 0)
        return;
    if (list->count++ == 0)
        html(list->exchange->out, "<select name='to' aria-label='Hand over to'>"
                                  "<option value=''>Hand over to…</option>");
    html(list->exchange->out, "<option value='%s'>%s</option>", name, name);
}

static void print_owner_form(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    const struct case_state *state = &record->case_state;
    fields_begin_patient_form(exchange, record, "case");
    html(out, "<div class='owner'>");
    if (!case_is_open(state) || state->is_untaken ||
        strcmp(state->owner, exchange->staff.name) != 0)
        html(out, "<button id='take' name='take' value='1'>%s</button>",
             case_is_open(state) ? "Take the case" : "Open a case");
    struct colleague_list list = {exchange, state->owner};
    if (case_is_open(state))
        accounts_visit_nurses(exchange->db, print_colleague, &list);
    if (list.count > 0)
        html(out, "</select><button id='hand-over'>Hand over</button>");
    html(out, "</div></form>\n");
}

static void print_call(struct exchange *exchange)
{
    const char *chosen = fields_typed(exchange, "acknowledge", "call");
    html(exchange->out, "<fieldset class='segments'><legend>Contact</legend>");
    for (enum entry_type type = ENTRY_REACHED; type <= ENTRY_NOTE; type++)
        html(exchange->out,
             "<label><input type='radio' id='call-%s' name='call' value='%s'%s>%s</label>",
             entry_types[type].key, entry_types[type].key,
             strcmp(chosen, entry_types[type].key) == 0 ? " checked" : "",
             type == ENTRY_NOTE ? "No call" : entry_types[type].title);
    html(exchange->out, "</fieldset>");
    frame_problem_at(exchange, "call");
}

/* `none` is the title of the empty choice, or NULL. Choices from `end` on are left out. */
static void print_select(struct exchange *exchange, const char *name, const char *label,
                         const char *none, const struct choice *choices, const struct choice *end)
{
    FILE *out = exchange->out;
    const char *chosen = fields_typed(exchange, "acknowledge", name);
    fields_begin(exchange, "select", name, label);
    html(out, ">");
    if (none)
        html(out, "<option value=''>%s</option>", none);
    for (const struct choice *choice = choices; choice->key && choice != end; choice++)
        html(out, "<option value='%s'%s>%s</option>", choice->key,
             strcmp(chosen, choice->key) == 0 ? " selected" : "", choice->title);
    html(out, "</select>");
    fields_end(exchange, name);
}

static void print_number(struct exchange *exchange, enum contact_number id)
{
    const struct contact_number_type *type = &contact_numbers[id];
    char label[48];
    snprintf(label, sizeof label, "%s, %s", type->title, type->unit);
    fields_begin(exchange, "input", type->key, label);
    html(exchange->out, " inputmode='decimal' autocomplete='off' value='%s'>",
         fields_typed(exchange, "acknowledge", type->key));
    fields_end(exchange, type->key);
}

static void print_contact_form(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    bool is_open = case_is_open(&record->case_state);
    fields_begin_patient_form(exchange, record, "acknowledge");
    print_call(exchange);
    fields_begin(exchange, "textarea", "note", "Note: what you found or did");
    html(out, " rows='3' dir='auto'>%s</textarea>", fields_typed(exchange, "acknowledge", "note"));
    fields_end(exchange, "note");
    html(out, "<div class='pair'>");
    print_select(exchange, "means", "By", NULL, contact_means, NULL);
    print_number(exchange, CONTACT_MINUTES);
    html(out, "</div><fieldset class='readings'><legend>Read out by the patient</legend>");
    for (enum contact_number id = CONTACT_SPO2; id < CONTACT_NUMBERS; id++)
        print_number(exchange, id);
    html(out, "</fieldset><div class='pair'>");
    print_select(exchange, "outcome", is_open ? "Close with outcome" : "Outcome", "None yet",
                 case_outcomes, &case_outcomes[OUTCOME_DISCHARGED]);
    fields_begin(exchange, "input", "next", is_open ? "Follow up on" : "Review on");
    html(out, " type='date' value='%s'>", fields_typed(exchange, "acknowledge", "next"));
    fields_end(exchange, "next");
    html(out, "</div><button id='acknowledge' class='primary'>%s</button></form>\n",
         urgency_of(record, exchange->now_s).is_unseen ? "Acknowledge and save" : "Save");
}

void case_card_print(struct exchange *exchange, const struct ward_record *record)
{
    html(exchange->out, "<section id='act' class='card'>");
    print_state(exchange, record);
    print_owner_form(exchange, record);
    print_contact_form(exchange, record);
    html(exchange->out, "</section>\n");
}
