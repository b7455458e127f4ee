#include "ward/web/routes.h"

#include <string.h>

#include "base/civil.h"
#include "ward/log.h"
#include "ward/pages/actions.h"
#include "ward/pages/admit.h"
#include "ward/pages/admit_sheet.h"
#include "ward/pages/attach.h"
#include "ward/pages/discharge.h"
#include "ward/pages/equipment.h"
#include "ward/pages/frame.h"
#include "ward/pages/gateway.h"
#include "ward/pages/join_code.h"
#include "ward/pages/join_records.h"
#include "ward/pages/list.h"
#include "ward/pages/month.h"
#include "ward/pages/patient.h"
#include "ward/pages/patient_gateways.h"
#include "ward/pages/pause.h"
#include "ward/pages/prescription.h"
#include "ward/pages/second_factor.h"
#include "ward/pages/sign_in.h"
#include "ward/store/service.h"
#include "ward/web/assets.h"
#include "ward/web/join.h"
#include "ward/web/monitoring.h"
#include "ward/web/receive.h"
#include "ward/web/searches.h"

enum {
    MAX_MESSAGE_BYTES = 1 << 20, /* an alert with its report is a tenth of that */
    MAX_FORM_BYTES = 8192,
};

#define MESSAGES_PATH "/gateways/"

enum access {
    ACCESS_ANYONE,
    ACCESS_SIGNATURE, /* which the handler checks */
    ACCESS_SIGNED_IN, /* even without a second factor that the service requires */
    ACCESS_STAFF,
    ACCESS_NURSE,
    ACCESS_TECHNICIAN,
};

enum method {
    GET,
    POST,
};

/* A star in the path stands for the exchange's operand. */
struct page_route {
    enum method method;
    enum access access;
    const char *path;
    void (*handle)(struct exchange *exchange);
};

static const struct page_route ROUTES[] = {
    {POST, ACCESS_SIGNATURE, MESSAGES_PATH "*", receive_message},
    {POST, ACCESS_SIGNATURE, "/join", join_request},
    {GET, ACCESS_ANYONE, "/login", sign_in_page},
    {POST, ACCESS_ANYONE, "/login", sign_in_submit},
    {GET, ACCESS_STAFF, "/", sign_in_go_home},
    {POST, ACCESS_SIGNED_IN, "/logout", sign_out_submit},
    {POST, ACCESS_STAFF, "/search", searches_submit},
    {GET, ACCESS_STAFF, "/password", password_page},
    {POST, ACCESS_STAFF, "/password", password_submit},
    {GET, ACCESS_SIGNED_IN, "/second-factor", second_factor_page},
    {POST, ACCESS_SIGNED_IN, "/second-factor", second_factor_submit},
    {GET, ACCESS_TECHNICIAN, "/equipment", equipment_page},
    {GET, ACCESS_TECHNICIAN, "/equipment/*", gateway_page},
    {POST, ACCESS_TECHNICIAN, "/equipment/*", gateway_note_submit},
    {GET, ACCESS_TECHNICIAN, "/join-code", join_code_page},
    {POST, ACCESS_TECHNICIAN, "/join-code", join_code_submit},
    {GET, ACCESS_NURSE, "/admit", admit_page},
    {POST, ACCESS_NURSE, "/admit", admit_submit},
    {GET, ACCESS_NURSE, "/admit/sheet", admit_sheet_page},
    {POST, ACCESS_NURSE, "/admit/sheet", admit_sheet_submit},
    {GET, ACCESS_NURSE, "/patients", list_page},
    {GET, ACCESS_NURSE, "/patients/*", patient_page},
    {GET, ACCESS_NURSE, "/patients/*/summary", month_page},
    {GET, ACCESS_NURSE, "/patients/*/summary.csv", month_csv},
    {POST, ACCESS_NURSE, "/patients/*/acknowledge", acknowledge_submit},
    {POST, ACCESS_NURSE, "/patients/*/rebaseline", rebaseline_submit},
    {POST, ACCESS_NURSE, "/patients/*/limits", limits_submit},
    {GET, ACCESS_NURSE, "/patients/*/prescription", prescription_page},
    {POST, ACCESS_NURSE, "/patients/*/prescription", prescription_submit},
    {POST, ACCESS_NURSE, "/patients/*/prescription/cancel", prescription_cancel_submit},
    {POST, ACCESS_NURSE, "/patients/*/remove", remove_submit},
    {GET, ACCESS_NURSE, "/patients/*/details", details_page},
    {POST, ACCESS_NURSE, "/patients/*/details", details_submit},
    {GET, ACCESS_NURSE, "/patients/*/gateways", patient_gateways_page},
    {POST, ACCESS_NURSE, "/patients/*/gateways", patient_gateways_submit},
    {GET, ACCESS_NURSE, "/patients/*/join", join_records_page},
    {POST, ACCESS_NURSE, "/patients/*/join", join_records_submit},
    {GET, ACCESS_NURSE, "/patients/*/pause", pause_page},
    {POST, ACCESS_NURSE, "/patients/*/pause", pause_submit},
    {GET, ACCESS_NURSE, "/patients/*/discharge", discharge_page},
    {POST, ACCESS_NURSE, "/patients/*/discharge", discharge_submit},
    {POST, ACCESS_NURSE, "/patients/*/attach", attach_submit},
    {POST, ACCESS_NURSE, "/patients/*/readmit", readmit_submit},
};

size_t routes_max_body_bytes(const char *path)
{
    bool is_message = strncmp(path, MESSAGES_PATH, strlen(MESSAGES_PATH)) == 0;
    return is_message || strcmp(path, ADMIT_SHEET_PATH) == 0 ? MAX_MESSAGE_BYTES : MAX_FORM_BYTES;
}

static bool matches(const struct page_route *route, struct exchange *exchange)
{
    size_t head = strcspn(route->path, "*");
    if (exchange->is_post != (route->method == POST) ||
        strncmp(exchange->path, route->path, head) != 0)
        return false;
    const char *rest = exchange->path + head;
    if (!route->path[head])
        return !*rest;
    size_t size = strcspn(rest, "/");
    snprintf(exchange->operand, sizeof exchange->operand, "%.*s", (int)size, rest);
    return size > 0 && size < sizeof exchange->operand &&
           strcmp(rest + size, route->path + head + 1) == 0;
}

static bool has_role(const struct page_route *route, enum staff_role role)
{
    return route->access == ACCESS_SIGNED_IN || route->access == ACCESS_STAFF ||
           route->access == (role == STAFF_NURSE ? ACCESS_NURSE : ACCESS_TECHNICIAN);
}

/* Answers a request that is not let in. */
static bool admit(const struct page_route *route, struct exchange *exchange)
{
    if (route->access == ACCESS_ANYONE || route->access == ACCESS_SIGNATURE)
        return true;
    if (!session_find(exchange->db, exchange_cookie(exchange, SESSION_COOKIE), exchange->now_s,
                      &exchange->staff)) {
        sign_in_demand(exchange);
        return false;
    }
    if (route->access != ACCESS_SIGNED_IN && second_factor_is_owed(exchange)) {
        exchange_redirect(exchange, SECOND_FACTOR_PATH);
        return false;
    }
    if (!has_role(route, exchange->staff.role)) {
        struct audit_entry entry = exchange_entry(exchange, "was_refused", 0, route->path);
        audit_add_view(exchange->db, &entry);
        frame_error(exchange, HTTP_FORBIDDEN, "Not for this account",
                    "Nurses see patients, and technicians see equipment.");
        return false;
    }
    if (exchange->is_post &&
        !token_matches(exchange->staff.csrf.text, json_get_text(exchange->form, "csrf"))) {
        frame_error(exchange, HTTP_FORBIDDEN, "Nothing was done",
                    "The form is from an earlier sign-in. Open the page again.");
        return false;
    }
    searches_resolve(exchange);
    return true;
}

static void log_failure(const struct error *error, int64_t now_s)
{
    static int64_t logged_s;
    if (llabs(now_s - logged_s) >= MINUTE_S) {
        logged_s = now_s;
        ward_log(LOG_ERR, "database_failed", "%s", error->text);
    }
}

/* A page is shown only by a ward that could store an alert, since it would miss them otherwise. */
static bool run_route(const struct page_route *route, struct exchange *exchange,
                      struct error *error)
{
    if (!exchange->is_post && !service_test_storage(exchange->db, exchange->now_s, 0, error))
        return false;
    store_begin(exchange->db);
    if (admit(route, exchange))
        route->handle(exchange);
    return store_commit(exchange->db, error) == STORE_OK;
}

void routes_answer(struct exchange *exchange)
{
    if (!exchange->is_post && (assets_serve(exchange) || monitoring_serve(exchange)))
        return;
    const struct page_route *route = ROUTES;
    while (route < ROUTES + COUNT_OF(ROUTES) && !matches(route, exchange))
        route++;
    if (route == ROUTES + COUNT_OF(ROUTES)) {
        frame_error(exchange, HTTP_NOT_FOUND, "No such page", "Check the address.");
        return;
    }
    if (route->access != ACCESS_SIGNATURE)
        exchange_read_form(exchange);

    struct error error;
    if (!run_route(route, exchange, &error)) {
        service_note_failure();
        receive_note_not_stored(exchange);
        log_failure(&error, exchange->now_s);
        exchange_restart(exchange, HTTP_UNAVAILABLE);
        frame_error(exchange, HTTP_UNAVAILABLE, "The ward's database has failed",
                    "Nothing was saved, and no new alerts are being taken. Tell whoever runs this "
                    "server.");
    }
}
