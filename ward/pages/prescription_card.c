#include "ward/pages/prescription_card.h"

#include <math.h>

#include "base/civil.h"
#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/prescription_words.h"
#include "ward/store/in_force.h"

static void print_prescribed(FILE *out, const struct dated_prescription *dated,
                             enum prescription_part part)
{
    const struct part_entry *entry = &dated->entries[part];
    double value = prescription_get(&dated->values, part);
    if (isnan(value)) {
        html(out, "<td class='pale'>Not set</td>");
        return;
    }
    html(out, "<td><b>%s</b> <small>since %s", words_for_part(part, value).text,
         words_for_day(entry->from_day).text);
    if (*entry->who)
        html(out, ", <bdi>%s</bdi>", entry->who);
    html(out, "%s</small></td>", entry->is_from_gateway ? ", at the gateway" : "");
}

static void print_in_force(FILE *out, const struct prescription_in_force *in_force,
                           enum prescription_part part)
{
    static const char *const origins[] = {
        [PART_BY_DEFAULT] = "default", [PART_FROM_CONFIG] = "from its config", [PART_SET] = ""};
    double value = prescription_get(&in_force->values, part);
    if (isnan(value))
        html(out, "<span class='pale'>Not known</span> ");
    else
        html(out, "%s <small>%s</small> ", words_for_part(part, value).text,
             origins[in_force->origins[part]]);
}

/* Parts that only qualify another are left out while nobody has given them. */
static bool is_worth_a_row(enum prescription_part part, const struct dated_prescription *dated,
                           const struct prescription_in_force *in_force)
{
    return (part != PART_SLEEP_FLOW && part != PART_EXERTION_FLOW && part != PART_SPO2_HIGH) ||
           !isnan(prescription_get(&dated->values, part)) ||
           in_force->origins[part] != PART_BY_DEFAULT;
}

void prescription_print_table(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    struct store *db = exchange->db;
    int32_t today = civil_local_day(exchange->now_s, NULL);
    bool has_gateway = record_is_monitored(record);
    struct dated_prescription dated = prescriptions_on(db, record->number, today);
    struct prescription_in_force in_force = in_force_at(db, has_gateway ? record->stretch : 0);
    struct prescription_change shortfall = in_force_shortfall(db, record, today);
    bool is_pending = in_force_is_pending(db, record->stretch);
    html(out, "<table class='prescription'><thead><tr><td></td><th scope='col'>Prescribed</th>");
    if (has_gateway)
        html(out, "<th scope='col'>In force at the gateway</th>");
    html(out, "</tr></thead><tbody>\n");
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        if (!is_worth_a_row(part, &dated, &in_force))
            continue;
        html(out, "<tr><th scope='row'>%s</th>", part_types[part].title);
        print_prescribed(out, &dated, part);
        if (has_gateway) {
            html(out, "<td>");
            print_in_force(out, &in_force, part);
            if (shortfall.changes[part] && is_pending && in_force_can_set(db, record, part))
                html(out, "<span class='tag pending'>Pending</span>");
            else if (shortfall.changes[part])
                html(out, "<span class='tag failed'>Differs</span>");
            html(out, "</td>");
        }
        html(out, "</tr>\n");
    }
    html(out, "</tbody></table>\n");
    const char *uptake =
        has_gateway ? uptake_sentences[commands_uptake(db, record->gateway)] : NULL;
    if (uptake)
        html(out, "<p><b>%s</b></p>\n", uptake);
}

void prescription_print_for_letter(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    struct store *db = exchange->db;
    int32_t today = civil_local_day(exchange->now_s, NULL);
    bool has_gateway = record_is_monitored(record);
    struct dated_prescription dated = prescriptions_on(db, record->number, today);
    struct prescription_in_force in_force = in_force_at(db, has_gateway ? record->stretch : 0);
    struct prescription_change shortfall = in_force_shortfall(db, record, today);
    html(out, "<table class='prescription'><tbody>\n");
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        double prescribed = prescription_get(&dated.values, part);
        double at_gateway = in_force.origins[part] == PART_BY_DEFAULT
                                ? NAN
                                : prescription_get(&in_force.values, part);
        if (isnan(prescribed) && isnan(at_gateway) && part != PART_USE && part != PART_FLOW)
            continue;
        html(out, "<tr><th scope='row'>%s</th><td>", part_types[part].title);
        if (!isnan(prescribed))
            html(out, "<b>%s</b> <small>since %s%s</small>", words_for_part(part, prescribed).text,
                 wording_date(dated.entries[part].from_day).text,
                 has_gateway && shortfall.changes[part] ? ", but not yet set in the monitor" : "");
        else if (!isnan(at_gateway))
            html(out, "<b>%s</b> <small>as set in the monitor</small>",
                 words_for_part(part, at_gateway).text);
        else
            html(out, "Not recorded");
        html(out, "</td></tr>\n");
    }
    html(out, "</tbody></table>\n");
}

void prescription_print_card(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    html(out,
         "<section id='prescription' class='card' data-live><div class='title'>"
         "<h2>Prescription</h2><a id='prescribe' href='%s'>Change it</a></div>\n",
         frame_patient_path(record->number, "prescription").text);
    prescription_print_table(exchange, record);
    int32_t day = civil_local_day(exchange->now_s, NULL);
    while ((day = prescriptions_next_day(exchange->db, record->number, day))) {
        struct prescription_change change =
            prescriptions_change_on(exchange->db, record->number, day);
        html(out, "<p><b>From %s.</b> %s</p>\n", wording_date(day).text,
             words_for_change(&change).text);
    }
    html(out, "</section>\n");
}
