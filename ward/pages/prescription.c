#include "ward/pages/prescription.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "report/wording.h"
#include "trend/limits.h"
#include "ward/pages/frame.h"
#include "ward/pages/prescription_card.h"
#include "ward/prescription_words.h"
#include "ward/store/in_force.h"

enum {
    FURTHEST_DAYS = 366 /* either way; a date beyond that is a slip in the year */
};

struct prescribing {
    struct exchange *exchange;
    struct ward_record record;
    int32_t today, from_day;
    struct prescription now; /* as prescribed today */
    struct prescription_change change;
    char note[COMMAND_NOTE_MAX_BYTES + 1];

    const char *wrong_field; /* NULL while the form is right */
    struct error problem;
};

static bool begin(struct prescribing *form, struct exchange *exchange)
{
    *form = (struct prescribing){exchange, .change = {prescription_empty()}};
    form->from_day = form->today = civil_local_day(exchange->now_s, NULL);
    if (!frame_load_patient(exchange, &form->record))
        return false;
    form->now = prescriptions_on(exchange->db, form->record.number, form->today).values;
    return true;
}

/* Reading the form */

static const char *typed(const struct prescribing *form, const char *field)
{
    return json_get_text(form->exchange->form, field);
}

/* The hidden field with what a part was when the form was drawn. */
static struct words shown_field(enum prescription_part part)
{
    struct words field = {""};
    WRITE(field.text, "was_%s", part_types[part].key);
    return field;
}

/* An empty field gives NAN. */
static bool read_value(const struct exchange *exchange, const char *field, double *value)
{
    *value = exchange_number(exchange, field);
    return !isnan(*value) || !*json_get_text(exchange->form, field);
}

static bool is_same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool is_edited(const struct prescribing *form, enum prescription_part part)
{
    const char *key = part_types[part].key;
    double value, shown;
    return json_object_get(form->exchange->form, key) &&
           !(read_value(form->exchange, key, &value) &&
             read_value(form->exchange, shown_field(part).text, &shown) && is_same(value, shown));
}

static bool refuse(struct prescribing *form, int status, const char *field)
{
    form->exchange->status = status;
    form->wrong_field = field;
    return false;
}

/* Gateways report the limits in tenths, and the rest in hundredths. */
static bool read_part(struct prescribing *form, enum prescription_part part, const char *field)
{
    const struct part_type *type = &part_types[part];
    double value, scale = part >= PART_RATE_LOW ? 10 : 100;
    if (read_value(form->exchange, field, &value) &&
        (isnan(value) || prescription_allows(part, value))) {
        prescription_change_put(&form->change, part, round(value * scale) / scale);
        return true;
    }
    error_set(&form->problem, "Give a number from %g to %g%s.", type->min, type->max,
              type->min > 0 && type->if_zero ? ", or 0 for none" : "");
    return refuse(form, HTTP_UNPROCESSABLE, type->key);
}

static bool check_not_overtaken(struct prescribing *form, enum prescription_part part)
{
    double shown, now = prescription_get(&form->now, part);
    if ((read_value(form->exchange, shown_field(part).text, &shown) && is_same(shown, now)) ||
        is_same(prescription_get(&form->change.values, part), now))
        return true;
    error_set(&form->problem,
              "Since you opened this page, this has become: %s. Send the form again to change it.",
              words_for_part(part, now).text);
    return refuse(form, HTTP_CONFLICT, part_types[part].key);
}

static bool read_edited_parts(struct prescribing *form)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (is_edited(form, part) &&
            (!read_part(form, part, part_types[part].key) || !check_not_overtaken(form, part)))
            return false;
    if (prescription_changes_any(&form->change, PART_USE, PART_RATE_HIGH))
        return true;
    error_set(&form->problem, "no part was changed");
    return refuse(form, HTTP_UNPROCESSABLE, "");
}

static bool read_date(struct prescribing *form)
{
    const char *date = typed(form, "from");
    if (!*date || (civil_parse_date(date, &form->from_day) &&
                   abs(form->from_day - form->today) <= FURTHEST_DAYS))
        return true;
    error_set(&form->problem, "Give a date within a year of today, such as %s.",
              civil_date_text(form->today).text);
    return refuse(form, HTTP_UNPROCESSABLE, "from");
}

static bool read_note(struct prescribing *form)
{
    if (text_copy(form->note, sizeof form->note, typed(form, "note"))) {
        text_make_printable(form->note);
        return true;
    }
    error_set(&form->problem, "This is too long: it holds %d letters.", COMMAND_NOTE_MAX_BYTES);
    return refuse(form, HTTP_UNPROCESSABLE, "note");
}

/* The parts must fit together on the first day, and with each change that is planned after it. */
static bool check_together(struct prescribing *form)
{
    struct store *db = form->exchange->db;
    int64_t person = form->record.number;
    struct prescription at_gateway = in_force_at(db, form->record.stretch).values;
    int32_t day = form->from_day > form->today ? form->from_day : form->today;
    struct prescription after =
        prescription_changed(prescriptions_on(db, person, day).values, &form->change);
    while (day) {
        struct prescription whole = prescription_or(after, at_gateway);
        if (!prescription_check(&whole, &form->problem)) {
            if (day > form->today)
                error_prefix(&form->problem, "from %s", wording_date(day).text);
            return refuse(form, HTTP_UNPROCESSABLE, "");
        }
        day = prescriptions_next_day(db, person, day);
        struct prescription_change planned = prescriptions_change_on(db, person, day);
        after = prescription_changed(after, &planned);
    }
    return true;
}

/* Drawing it */

static bool is_wrong(const struct prescribing *form, const char *field)
{
    return form->wrong_field && strcmp(form->wrong_field, field) == 0;
}

static void end_field(const struct prescribing *form, const char *field)
{
    FILE *out = form->exchange->out;
    if (is_wrong(form, field))
        html(out,
             " aria-invalid='true' autofocus><span class='problem' role='alert'>Nothing was done. "
             "%s</span></label>\n",
             form->problem.text);
    else
        html(out, "></label>\n");
}

static void print_part(const struct prescribing *form, enum prescription_part part)
{
    FILE *out = form->exchange->out;
    const struct part_type *type = &part_types[part];
    struct words now = {""};
    if (!isnan(prescription_get(&form->now, part)))
        WRITE(now.text, "%g", prescription_get(&form->now, part));
    /* A colleague's change must still be told if another field was the first to be refused. */
    bool is_told = form->exchange->status == HTTP_CONFLICT && is_wrong(form, type->key);
    bool keeps_shown = is_edited(form, part) && !is_told;
    html(out, "<input type='hidden' name='%s' value='%s'>", shown_field(part).text,
         keeps_shown ? typed(form, shown_field(part).text) : now.text);
    html(out, "<label>%s, %s<input inputmode='decimal' name='%s' value='%s'", type->title,
         type->unit, type->key, is_edited(form, part) ? typed(form, type->key) : now.text);
    end_field(form, type->key);
}

static void print_planned(const struct prescribing *form)
{
    struct exchange *exchange = form->exchange;
    int64_t person = form->record.number;
    for (int32_t day = form->today; (day = prescriptions_next_day(exchange->db, person, day));) {
        struct prescription_change change = prescriptions_change_on(exchange->db, person, day);
        frame_begin_form(exchange, frame_patient_path(person, "prescription/cancel").text);
        html(exchange->out,
             "<p><b>From %s.</b> %s</p><input type='hidden' name='planned' value='%s'>"
             "<button>Cancel this change</button></form>\n",
             wording_date(day).text, words_for_change(&change).text, civil_date_text(day).text);
    }
}

static void print_page(const struct prescribing *form)
{
    struct exchange *exchange = form->exchange;
    FILE *out = exchange->out;
    int64_t person = form->record.number;
    struct audit_entry entry = exchange_entry(exchange, "viewed_prescription", person, "");
    audit_add_view(exchange->db, &entry);
    frame_begin(exchange, "Prescription", NULL);
    html(out,
         "<nav class='tools'><a href='%s'>&larr; The patient's page</a></nav>\n"
         "<section class='card sheet'><div class='name'><h1><bdi>%s</bdi></h1>",
         frame_patient_path(person, "").text, record_name(&form->record));
    frame_identity(out, &form->record);
    html(out, "</div>\n");
    if (is_wrong(form, ""))
        html(out, "<p class='problem' role='alert'>Nothing was done: %s.</p>", form->problem.text);
    html(out, "<h2>Prescription</h2>");
    prescription_print_table(exchange, &form->record);
    print_planned(form);
    html(out,
         "<h2>Change it</h2><p class='pale'>Only what you edit is changed. An empty field "
         "leaves that part to the gateway, and 0 means none. A rate under the low limit, or "
         "at the high limit or over, raises an alert whatever is usual for this patient. "
         "If this patient breathes at %g/min or more, a new high limit above %g also accepts "
         "that as their normal, so that they can be shown as stable.</p>",
         FAST_USUAL_BPM, trend_settings_defaults().limits.high_bpm);
    frame_begin_form(exchange, frame_patient_path(person, "prescription").text);
    html(out, "<div class='pair'>\n");
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        print_part(form, part);
    html(out, "</div><label>From (today if empty)<input type='date' name='from' value='%s'",
         typed(form, "from"));
    end_field(form, "from");
    html(out, "<label>Reason<input name='note' dir='auto' value='%s'", typed(form, "note"));
    end_field(form, "note");
    html(out,
         "<button id='save' class='primary'>Save the prescription</button></form></section>\n");
    frame_end(exchange);
}

/* Acting on it */

static void finish(const struct prescribing *form, const char *what)
{
    struct exchange *exchange = form->exchange;
    struct audit_entry entry =
        exchange_entry(exchange, what, form->record.number, civil_date_text(form->from_day).text);
    audit_add(exchange->db, &entry);
    exchange_redirect(exchange, frame_patient_path(form->record.number, "").text);
}

static void save(struct prescribing *form, const char *what)
{
    struct exchange *exchange = form->exchange;
    prescriptions_add(exchange->db, form->record.number, &form->change, form->from_day, form->today,
                      exchange->staff.name);
    char sentence[sizeof(struct prescription_words) + sizeof(struct words)] = "";
    if (form->from_day != form->today)
        WRITE(sentence, "From %s. ", wording_date(form->from_day).text);
    WRITE(sentence, "%s", words_for_change(&form->change).text);
    /* A planned change is sent on its day, as anything is that the gateway lacks. */
    if (form->from_day > form->today)
        form->change = (struct prescription_change){prescription_empty()};
    struct nurse_action action = {
        .who = exchange->staff.name, .note = form->note, .sentence = sentence};
    in_force_send(exchange->db, &form->record, &form->change, action, exchange->now_s);
    finish(form, what);
}

void prescription_page(struct exchange *exchange)
{
    struct prescribing form;
    if (begin(&form, exchange))
        print_page(&form);
}

void prescription_submit(struct exchange *exchange)
{
    struct prescribing form;
    if (!begin(&form, exchange))
        return;
    if (read_edited_parts(&form) && read_date(&form) && read_note(&form) && check_together(&form))
        save(&form, "set_prescription");
    else
        print_page(&form);
}

void prescription_cancel_submit(struct exchange *exchange)
{
    struct prescribing form;
    if (!begin(&form, exchange))
        return;
    if (!civil_parse_date(typed(&form, "planned"), &form.from_day) || form.from_day <= form.today ||
        !prescriptions_cancel(exchange->db, form.record.number, form.from_day)) {
        error_set(&form.problem, "that change has begun, or is already cancelled");
        refuse(&form, HTTP_CONFLICT, "");
        print_page(&form);
        return;
    }
    char sentence[2 * sizeof(struct words)] = "";
    WRITE(sentence, "The change from %s is cancelled.", wording_date(form.from_day).text);
    struct nurse_action action = {
        .type = "set_prescription", .who = exchange->staff.name, .note = "", .sentence = sentence};
    commands_add(exchange->db, &form.record, &action, exchange->now_s);
    finish(&form, "cancelled_prescription");
}

static bool check_has_both_limits(struct prescribing *form)
{
    if (!isnan(form->change.values.limits.low_bpm + form->change.values.limits.high_bpm))
        return true;
    error_set(&form->problem, "both limits must be numbers");
    return refuse(form, HTTP_UNPROCESSABLE, "");
}

void limits_submit(struct exchange *exchange)
{
    struct prescribing form;
    if (!begin(&form, exchange))
        return;
    if (read_part(&form, PART_RATE_LOW, "low") && read_part(&form, PART_RATE_HIGH, "high") &&
        check_has_both_limits(&form) && read_note(&form) && check_together(&form))
        save(&form, "set_limits");
    else
        print_page(&form);
}
