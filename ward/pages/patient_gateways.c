#include "ward/pages/patient_gateways.h"

#include <string.h>

#include "base/civil.h"
#include "report/wording.h"
#include "ward/pages/subpage.h"
#include "ward/store/people.h"
#include "ward/store/stretches.h"

enum {
    MAX_OFFERED = 500 /* free gateways in the field's list; any other can be typed */
};

struct gateways_view {
    struct exchange *exchange;
    const struct ward_record *record;
    const char *identifier; /* which the stretch that is being shown gives */
};

/* Folded away, so that it takes a second tap, after reading what it does. */
static void print_change(const struct gateways_view *view, const char *change, int64_t which,
                         const char *title, const char *effect)
{
    FILE *out = view->exchange->out;
    html(out, "<details><summary id='%s-%lld'>%s</summary><p class='pale'>%s</p>", change,
         (long long)which, title, effect);
    subpage_begin_form(view->exchange, view->record, "gateways");
    html(out,
         "<input type='hidden' name='change' value='%s'><input type='hidden' name='which' "
         "value='%lld'><input type='hidden' name='identifier' value='%s'>"
         "<button>%s</button></form></details>\n",
         change, (long long)which, view->identifier, title);
}

static void print_awaited(const struct gateways_view *view)
{
    struct exchange *exchange = view->exchange;
    const struct ward_record *record = view->record;
    html(exchange->out,
         "<li><b>%s</b> <span class='tag pending'>Awaited</span><p>Attached on %s.%s</p>",
         record->awaited_gateway, words_for_moment(record->awaited_s).text,
         record_is_monitored(record) ? " The present gateway goes on until this one starts." : "");
    struct gateway_use use;
    if (!stretches_find_gateway(exchange->db, record->awaited_gateway, &use)) {
        html(exchange->out, "<p><b>Its access was revoked.</b> Ask a technician.</p>");
    } else if (use.stretch && use.ended_s) {
        html(exchange->out, "<p>It still keeps an earlier record. A technician must run "
                            "<code>breathctl new-patient</code> on it.</p>");
    } else if (use.stretch) {
        subpage_begin_form(exchange, record, "attach");
        html(exchange->out,
             "<input type='hidden' name='gateway' value='%s'><div class='offer'><p><b>It is "
             "keeping a record that is not known to be this patient's.</b></p>"
             "<button id='compare'>Compare them</button></div></form>",
             use.id);
    }
    print_change(view, "stop_waiting", 0, "Stop waiting for it",
                 "The gateway is then free for someone else.");
    html(exchange->out, "</li>\n");
}

static void print_stretch(const struct record_stretch *stretch, void *context)
{
    struct gateways_view shown = *(const struct gateways_view *)context, *view = &shown;
    shown.identifier = stretch->identifier;
    FILE *out = view->exchange->out;
    html(out, "<li><b>%s</b> <span class='tag'>%s</span><p>%s to %s.", stretch->gateway,
         stretch->is_live ? "Present" : "Earlier",
         wording_date(civil_local_day(stretch->first_s, NULL)).text,
         wording_date(civil_local_day(stretch->last_s, NULL)).text);
    if (*stretch->label || *stretch->identifier)
        html(out, " Its config names: <bdi>%s</bdi> <bdi class='identifier'>%s</bdi>",
             stretch->label, stretch->identifier);
    if (stretch->came_from)
        html(out, " <span class='pale'>From record %lld.</span>", (long long)stretch->came_from);
    html(out, "</p>");
    if (stretch->is_live && view->record->names_another) {
        html(out, "<p class='problem'>That is not this patient's identifier.</p>");
        print_change(view, "confirm", stretch->id, "Confirm that it is this patient's",
                     "Do this only when you know in whose home the gateway is.");
    }
    if (stretch->is_live)
        print_change(view, "detach", stretch->id, "Detach",
                     "What it has measured stays. What it measures from now on is not this "
                     "patient's, who is not monitored until another gateway is attached.");
    if (stretch->is_attached && !stretch->came_from)
        print_change(view, "undo", stretch->id, "Undo a wrong attachment",
                     "All that it has measured goes to a record of its own, and a gateway that it "
                     "replaced goes on. It may have been given this patient's baseline and "
                     "prescription, so check both on that record.");
    html(out, "</li>\n");
}

static void print_joined(const struct gateways_view *view)
{
    struct store *db = view->exchange->db;
    for (int64_t other = 0; (other = people_next_joined(db, view->record->number, other));) {
        html(view->exchange->out,
             "<li><b>Record %lld</b> <span class='tag'>Joined to this one</span>",
             (long long)other);
        print_change(view, "separate", other, "Undo: it is someone else's",
                     "It becomes a record of its own again, with its gateways and all that they "
                     "measured. Check the baseline and the prescription of both afterwards.");
        html(view->exchange->out, "</li>\n");
    }
}

static void print_option(const char *gateway, void *out)
{
    html(out, "<option value='%s'>", gateway);
}

static void print_attach_form(struct exchange *exchange, const struct ward_record *record)
{
    bool is_replacing = record_is_monitored(record) || *record->awaited_gateway;
    subpage_begin_form(exchange, record, "attach");
    html(exchange->out,
         "<label>%s<input name='gateway' list='free' value='%s' autocapitalize='none' "
         "autocomplete='off' required></label><datalist id='free'>",
         is_replacing ? "Replace it with the gateway whose id is"
                      : "The gateway's id, as on its label",
         json_get_text(exchange->form, "gateway"));
    stretches_visit_free_gateways(exchange->db, MAX_OFFERED, print_option, exchange->out);
    html(exchange->out, "</datalist><button id='attach' class='primary'>%s</button></form>\n",
         is_replacing ? "Replace" : "Attach");
}

void patient_gateways_print(struct exchange *exchange, const struct ward_record *record,
                            const char *problem)
{
    struct gateways_view view = {exchange, record, ""};
    subpage_begin(exchange, record, "Gateways", "viewed_gateways", problem);
    html(exchange->out, "<ol class='history'>\n");
    if (*record->awaited_gateway)
        print_awaited(&view);
    stretches_visit(exchange->db, record->number, print_stretch, &view);
    print_joined(&view);
    html(exchange->out, "</ol>\n");
    if (!record->discharged_s)
        print_attach_form(exchange, record);
    html(exchange->out, "<p><a id='to-join' href='%s'>Join this record with another</a></p>\n",
         frame_patient_path(record->number, "join").text);
    subpage_end(exchange);
}

void patient_gateways_page(struct exchange *exchange)
{
    struct ward_record record;
    if (frame_load_patient(exchange, &record))
        patient_gateways_print(exchange, &record, NULL);
}

static void record_parting(struct exchange *exchange, int64_t person, int64_t other)
{
    subpage_record(exchange, other, "undo", "This record was wrongly part of record %lld.",
                   (long long)person);
    subpage_record(exchange, person, "undo", "What was someone else's is now record %lld.",
                   (long long)other);
}

/* False if the change no longer applies. */
static bool make_change(struct exchange *exchange, const struct ward_record *record)
{
    struct store *db = exchange->db;
    const char *change = json_get_text(exchange->form, "change");
    int64_t person = record->number, which = subpage_number(exchange, "which");
    bool is_present = which && which == record->stretch && !record->is_detached;
    if (strcmp(change, "stop_waiting") == 0 && *record->awaited_gateway) {
        stretches_stop_awaiting(db, person);
        subpage_record(exchange, person, "detach", "%s is no longer awaited.",
                       record->awaited_gateway);
    } else if (strcmp(change, "detach") == 0 && is_present) {
        stretches_detach(db, person, exchange->now_s);
        subpage_record(exchange, person, "detach", "%s is no longer this patient's.",
                       record->gateway);
    } else if (strcmp(change, "confirm") == 0 && is_present &&
               stretches_confirm(db, which, json_get_text(exchange->form, "identifier"))) {
        subpage_record(exchange, person, "confirm_gateway",
                       "%s is this patient's, although it gives another identifier.",
                       record->gateway);
    } else if (strcmp(change, "undo") == 0 && stretches_can_undo(db, person, which)) {
        record_parting(exchange, person, stretches_undo(db, which, exchange->now_s));
    } else if (strcmp(change, "separate") == 0 &&
               stretches_separate(db, person, which, exchange->now_s)) {
        record_parting(exchange, person, which);
    } else {
        return false;
    }
    return true;
}

void patient_gateways_submit(struct exchange *exchange)
{
    struct ward_record record;
    if (frame_load_patient(exchange, &record) && !make_change(exchange, &record)) {
        exchange->status = HTTP_CONFLICT;
        patient_gateways_print(exchange, &record,
                               "Nothing was done, because this had already changed. It now stands "
                               "as shown below.");
    }
}
