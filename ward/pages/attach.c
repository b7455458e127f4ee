#include "ward/pages/attach.h"

#include <string.h>

#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/join_records.h"
#include "ward/pages/likeness.h"
#include "ward/pages/patient_gateways.h"
#include "ward/pages/subpage.h"
#include "ward/store/records.h"
#include "ward/store/stretches.h"

struct attachment {
    struct ward_record patient;
    struct gateway_use gateway;
    struct ward_record holder; /* whose record the gateway keeps, or kept last */
};

static void begin_answer(struct exchange *exchange, const struct attachment *attachment,
                         const char *answer)
{
    subpage_begin_form(exchange, &attachment->patient, "attach");
    html(exchange->out,
         "<input type='hidden' name='gateway' value='%s'><input type='hidden' name='stretch' "
         "value='%lld'><input type='hidden' name='record' value='%s'>",
         attachment->gateway.id, (long long)attachment->gateway.stretch, answer);
}

static void print_question(struct exchange *exchange, const struct attachment *attachment,
                           const char *problem)
{
    FILE *out = exchange->out;
    const struct ward_record *patient = &attachment->patient, *holder = &attachment->holder;
    subpage_begin(exchange, patient, "Attach a gateway", "viewed_gateways", problem);
    if (holder->number == patient->number) {
        html(out,
             "<p><b>%s</b> was this patient's until %s.</p><h3>It has been with nobody else</h3>"
             "<p class='pale'>All that it has measured since then becomes this patient's.</p>",
             attachment->gateway.id, words_for_moment(attachment->gateway.ended_s).text);
    } else {
        html(out, "<p><b>%s</b> is already keeping a record.</p>", attachment->gateway.id);
        likeness_print_table(exchange, patient, "This patient", holder, "The gateway's record");
        html(out, "<h3>It is this patient's record</h3><p class='pale'>Its measurements, alerts "
                  "and notes move to this patient's page. It can be undone.</p>");
    }
    begin_answer(exchange, attachment, "take");
    join_print_confirmation(exchange, patient, holder);
    html(out, "<button id='take' class='primary'>Attach it with its record</button></form>\n"
              "<h3>It is someone else's record</h3><p class='pale'>Nothing moves. This patient "
              "gets the next record that the gateway begins, after a technician has run "
              "<code>breathctl new-patient</code> on it.</p>");
    begin_answer(exchange, attachment, "wait");
    html(out, "<button id='wait'>Wait for its next record</button></form>\n");
    subpage_end(exchange);
}

static void await(struct exchange *exchange, const struct attachment *attachment)
{
    stretches_await(exchange->db, attachment->patient.number, attachment->gateway.id,
                    exchange->now_s);
    subpage_record(exchange, attachment->patient.number, "attach",
                   "%s is this patient's from the next record that it begins.",
                   attachment->gateway.id);
}

static void take(struct exchange *exchange, const struct attachment *attachment)
{
    int64_t patient = attachment->patient.number, holder = attachment->holder.number;
    stretches_attach(exchange->db, patient, attachment->gateway.stretch, exchange->now_s);
    if (holder != patient) {
        struct audit_entry entry = exchange_entry(exchange, "was_joined", holder, "");
        audit_add(exchange->db, &entry);
    }
    subpage_record(exchange, patient, "attach",
                   "%s is this patient's, with the record that it keeps.", attachment->gateway.id);
}

static bool find_gateway(struct exchange *exchange, struct attachment *attachment,
                         struct error *error)
{
    const struct gateway_use *gateway = &attachment->gateway;
    int64_t patient = attachment->patient.number;
    if (attachment->patient.discharged_s)
        return FAIL(error, "This patient is discharged. Admit them again first.");
    if (!stretches_find_gateway(exchange->db, json_get_text(exchange->form, "gateway"),
                                &attachment->gateway))
        return FAIL(error, "No gateway with that id is enrolled. Check its label, or ask a "
                           "technician to add it.");
    if (gateway->awaited_by && gateway->awaited_by != patient)
        return FAIL(error,
                    "%s is on its way to another patient. Search the list for it, and detach it "
                    "there first.",
                    gateway->id);
    return gateway->person != patient || gateway->ended_s ||
           FAIL(error, "%s is already this patient's.", gateway->id);
}

void attach_submit(struct exchange *exchange)
{
    AUTO(free) struct attachment *attachment = memory_new(1, sizeof *attachment);
    const struct gateway_use *gateway = &attachment->gateway;
    struct error error;
    if (!frame_load_patient(exchange, &attachment->patient))
        return;
    if (!find_gateway(exchange, attachment, &error)) {
        exchange->status = HTTP_UNPROCESSABLE;
        patient_gateways_print(exchange, &attachment->patient, error.text);
        return;
    }
    bool is_free = !records_load(exchange->db, gateway->person, &attachment->holder) ||
                   (gateway->ended_s && gateway->person != attachment->patient.number);
    /* An answer about an earlier record of the gateway is no answer. */
    const char *answer = subpage_number(exchange, "stretch") == gateway->stretch
                             ? json_get_text(exchange->form, "record")
                             : "";
    if (is_free || strcmp(answer, "wait") == 0) {
        await(exchange, attachment);
    } else if (strcmp(answer, "take") != 0) {
        print_question(exchange, attachment, NULL);
    } else if (join_is_confirmed(exchange, &attachment->patient, &attachment->holder)) {
        take(exchange, attachment);
    } else {
        exchange->status = HTTP_CONFLICT;
        print_question(exchange, attachment, "Nothing was done: confirm that they are one person.");
    }
}
