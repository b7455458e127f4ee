#include "ward/pages/gateway.h"

#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/store/commands.h"
#include "ward/store/gateways.h"
#include "ward/store/listing.h"
#include "ward/store/records.h"

const struct state_words gateway_states[GATEWAY_STATES] = {
    [GATEWAY_OVERDUE] = {"overdue", "Overdue", TONE_WARNING},
    [GATEWAY_FAULTY] = {"faults", "Faults", TONE_WARNING},
    [GATEWAY_AWAITED] = {"awaited", "To install", TONE_WARNING},
    [GATEWAY_WORKING] = {"working", "No fault reported", TONE_GOOD},
    [GATEWAY_PAUSED] = {"paused", "Paused", TONE_UNKNOWN},
    [GATEWAY_ON_SHELF] = {"shelf", "On the shelf", TONE_UNKNOWN},
    [GATEWAY_REVOKED] = {"revoked", "Revoked", TONE_UNKNOWN},
};

static void print_faults(FILE *out, const struct ward_record *record, int64_t now_s)
{
    if (record_is_overdue(record, now_s) && record->pause.is_on)
        html(out, "<p>It is silent during a pause, which lasts until %s.</p>",
             words_for_day(record->pause.back_day).text);
    else if (record_is_overdue(record, now_s))
        html(out, "<b>A summary was due on %s.</b><p>Check its power and its link.</p>",
             words_for_moment(record->due_s).text);
    if (record->is_unheard)
        html(out, "<b>It has not used its new secret.</b><p>Store the secret on it.</p>");
    if (record->is_misdated)
        html(out, "<b>Its messages are dated in the future.</b><p>Check its clock.</p>");
    if (record_has_refusals(record))
        html(out, "<b>Its messages are refused.</b><p>The top of the list says why.</p>");
    if (*record->setup_failure) /* its sentence can hold a breathing rate */
        html(out, "<b>The installation failed its checks.</b><p>breathctl doctor says why. Then "
                  "run breathctl setup again.</p>");
    for (size_t i = 0; i < record->concern_count; i++)
        if (record->concerns[i].group == GROUP_EQUIPMENT)
            html(out, "<b>%s</b><p>%s</p>", record->concerns[i].sentence,
                 record->concerns[i].remedy);
}

static void print_next_step(struct exchange *exchange, const struct fleet_gateway *gateway)
{
    FILE *out = exchange->out;
    if (gateway->awaited_s)
        html(out, "<b>A nurse attached it on %s.</b><p>%s</p>",
             words_for_moment(gateway->awaited_s).text,
             gateway->has_record ? "Run breathctl new-patient on it, and then breathctl setup."
                                 : "Install it, and run breathctl setup.");
    else if (gateway->state == GATEWAY_ON_SHELF)
        html(out, "<p>%s</p>",
             gateway->has_record ? "It is free. Run breathctl new-patient before its next use."
                                 : "Nothing received. A nurse can attach it.");
    enum command_uptake uptake = commands_uptake(exchange->db, gateway->id);
    if (uptake >= UPTAKE_DOUBTED)
        html(out, "<p>%s</p>", uptake_sentences[uptake]);
}

void gateway_print_row(const struct fleet_gateway *gateway, void *context)
{
    struct exchange *exchange = context;
    FILE *out = exchange->out;
    enum tone tone = gateway_states[gateway->state].tone;
    struct ward_record record;
    bool is_in_use =
        gateway->state != GATEWAY_REVOKED && records_load(exchange->db, gateway->person, &record);
    html(out, "<li class='row gateway %s'>", tone_names[tone]);
    html_sign(out, tone);
    html(out, "<div class='who'><a id='gateway-%s' href='/equipment/%s'>%s</a><p>", gateway->id,
         gateway->id, gateway->id);
    if (*gateway->version)
        html(out, "Version %s ", gateway->version);
    if (is_in_use && record.is_test_data)
        html(out, "<mark>Simulated</mark>");
    html(out, "</p></div><div class='what'>");
    if (is_in_use)
        print_faults(out, &record, exchange->now_s);
    if (gateway->state != GATEWAY_REVOKED)
        print_next_step(exchange, gateway);
    if (*gateway->note)
        html(out, "<blockquote class='standing' dir='auto'>%s</blockquote>", gateway->note);
    html(out, "</div><div class='when'><span class='age'>%s %s</span></div></li>\n",
         gateway->heard_s ? "Heard" : "Never",
         gateway->heard_s ? words_for_age(gateway->heard_s, exchange->now_s).text : "heard");
}

static void print_page(const struct fleet_gateway *gateway, void *context)
{
    struct exchange *exchange = context;
    FILE *out = exchange->out;
    struct audit_entry entry = exchange_entry(exchange, "viewed_gateway", 0, gateway->id);
    audit_add_view(exchange->db, &entry);
    frame_begin(exchange, "Gateway", NULL);
    html(out,
         "<nav class='tools'><a href='/equipment'>&larr; Equipment</a></nav><h1>%s</h1>\n"
         "<div id='list'><h2>%s</h2><ol class='rows'>",
         gateway->id, gateway_states[gateway->state].title);
    gateway_print_row(gateway, exchange);
    html(out, "</ol></div>\n<section id='gateway-note' class='card'>");
    frame_problem(exchange, exchange->is_post
                                ? "Nothing was saved, because a colleague has changed "
                                  "the note. Theirs is above, and yours below."
                                : NULL);
    frame_begin_form(exchange, exchange->path);
    html(out,
         "<input type='hidden' name='drawn' value='%s'><label>Note, for all technicians. Name no "
         "person and no home address: it stays when a patient is erased."
         "<textarea name='note' rows='4' dir='auto'>%s</textarea></label>"
         "<button id='save' class='primary'>Save the note</button></form></section>\n",
         token_digest(gateway->note).text,
         exchange->is_post ? json_get_text(exchange->form, "note") : gateway->note);
    frame_end(exchange);
}

void gateway_page(struct exchange *exchange)
{
    listing_refresh(exchange->db, exchange->now_s, LISTING_ALL_ROWS);
    if (gateway_exists(exchange->db, exchange->operand))
        fleet_visit(exchange->db, exchange->operand, exchange->now_s, print_page, exchange);
    else
        frame_error(exchange, HTTP_NOT_FOUND, "No such gateway", "Check the address.");
}

void gateway_note_submit(struct exchange *exchange)
{
    if (!fleet_replace_note(exchange->db, exchange->operand, json_get_text(exchange->form, "drawn"),
                            json_get_text(exchange->form, "note"))) {
        exchange->status = HTTP_CONFLICT;
        gateway_page(exchange);
        return;
    }
    struct audit_entry entry = exchange_entry(exchange, "edit_gateway_note", 0, exchange->operand);
    audit_add(exchange->db, &entry);
    exchange_redirect(exchange, exchange->path);
}
