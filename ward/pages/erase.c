#include "ward/pages/erase.h"

#include "ward/pages/sign_in.h"
#include "ward/pages/subpage.h"
#include "ward/store/upkeep.h"

static bool check_can_erase(struct store *db, const struct ward_record *record, struct error *error)
{
    if (!record->is_removed)
        return FAIL(error, "This patient is still on the list. Discharge them first.");
    struct gateway_id keeper = upkeep_find_keeper(db, record->number);
    return !*keeper.text ||
           FAIL(error,
                "Gateway %s still keeps this record, and its next message would bring it back. A "
                "technician must first run breathctl new-patient on it, or have it revoked.",
                keeper.text);
}

static void print_page(struct exchange *exchange, const struct ward_record *record,
                       const char *problem)
{
    struct error obstacle;
    bool can_erase = check_can_erase(exchange->db, record, &obstacle);
    subpage_begin(exchange, record, "Erase", "viewed_erase", can_erase ? problem : obstacle.text);
    if (can_erase) {
        html(exchange->out,
             "<p><b>This cannot be undone.</b> It deletes this person's details, measurements, "
             "alerts and notes, and any record that was joined to theirs.</p><p class='pale'>The "
             "log keeps the record's number, and that you erased it. Earlier backups keep their "
             "copy.</p>\n");
        subpage_begin_form(exchange, record, "erase");
        html(exchange->out, "<label>Your password<input name='password' type='password' "
                            "autocomplete='current-password' required></label>"
                            "<button id='erase'>Erase for good</button></form>\n");
    }
    subpage_end(exchange);
}

void erase_page(struct exchange *exchange)
{
    struct ward_record record;
    if (frame_load_patient(exchange, &record))
        print_page(exchange, &record, NULL);
}

void erase_submit(struct exchange *exchange)
{
    struct ward_record record;
    struct error obstacle;
    if (!frame_load_patient(exchange, &record))
        return;
    if (!check_can_erase(exchange->db, &record, &obstacle)) {
        exchange->status = HTTP_CONFLICT;
        print_page(exchange, &record, NULL);
        return;
    }
    const char *problem =
        sign_in_check(exchange, exchange->staff.name, NULL, "The password is wrong.");
    if (problem) {
        print_page(exchange, &record, problem);
        return;
    }
    struct audit_entry entry = exchange_entry(exchange, "erased", record.number, "");
    upkeep_delete_patient(exchange->db, &entry);
    exchange_redirect(exchange, "/erased");
}

void erased_page(struct exchange *exchange)
{
    frame_error(exchange, HTTP_OK, "The record is erased", "Earlier backups still hold it.");
}
