#include "ward/web/routes.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "ward/log.h"
#include "ward/pages/actions.h"
#include "ward/pages/admit.h"
#include "ward/pages/admit_sheet.h"
#include "ward/pages/attach.h"
#include "ward/pages/case_actions.h"
#include "ward/pages/discharge.h"
#include "ward/pages/equipment.h"
#include "ward/pages/erase.h"
#include "ward/pages/frame.h"
#include "ward/pages/gateway.h"
#include "ward/pages/join_code.h"
#include "ward/pages/join_records.h"
#include "ward/pages/letter.h"
#include "ward/pages/list.h"
#include "ward/pages/month.h"
#include "ward/pages/monthly_audit.h"
#include "ward/pages/patient.h"
#include "ward/pages/patient_gateways.h"
#include "ward/pages/pause.h"
#include "ward/pages/prescription.h"
#include "ward/pages/second_factor.h"
#include "ward/pages/sign_in.h"
#include "ward/pages/strike.h"
#include "ward/store/cases.h"
#include "ward/store/service.h"
#include "ward/web/assets.h"
#include "ward/web/join.h"
#include "ward/web/monitoring.h"
#include "ward/web/receive.h"
#include "ward/web/repeats.h"
#include "ward/web/searches.h"

enum {
    /* An alert with its report is a tenth of that. A note that is far too long still gets words. */
    MAX_BODY_BYTES = 1 << 20,
    MAX_STRANGERS_BYTES = 8192,
};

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
    {POST, ACCESS_SIGNATURE, "/gateways/*", receive_message},
    {POST, ACCESS_SIGNATURE, "/join", join_request},
    {GET, ACCESS_ANYONE, "/login", sign_in_page},
    {POST, ACCESS_ANYONE, "/login", sign_in_submit},
    {GET, ACCESS_STAFF, "/", sign_in_go_home},
    {POST, ACCESS_SIGNED_IN, "/logout", sign_out_submit},
    {POST, ACCESS_STAFF, "/search", searches_submit},
    {GET, ACCESS_STAFF, "/password", password_page},
    {POST, ACCESS_STAFF, "/password", password_submit},
    {GET, ACCESS_ANYONE, "/password/changed", password_changed_page},
    {GET, ACCESS_SIGNED_IN, "/session", session_page},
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
    {GET, ACCESS_NURSE, "/audit", monthly_audit_page},
    {GET, ACCESS_NURSE, "/audit/*", monthly_audit_csv},
    {GET, ACCESS_NURSE, "/patients", list_page},
    {GET, ACCESS_NURSE, "/patients/*", patient_page},
    {GET, ACCESS_NURSE, "/patients/*/summary", month_page},
    {GET, ACCESS_NURSE, "/patients/*/summary.csv", month_csv},
    {GET, ACCESS_NURSE, "/patients/*/letter", letter_page},
    {POST, ACCESS_NURSE, "/patients/*/acknowledge", acknowledge_submit},
    {POST, ACCESS_NURSE, "/patients/*/case", case_owner_submit},
    {GET, ACCESS_NURSE, "/patients/*/strike", strike_page},
    {POST, ACCESS_NURSE, "/patients/*/strike", strike_submit},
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
    {GET, ACCESS_NURSE, "/patients/*/erase", erase_page},
    {POST, ACCESS_NURSE, "/patients/*/erase", erase_submit},
    {GET, ACCESS_NURSE, "/erased", erased_page},
};

/* What the star stands for, with its size; or NULL if the route is for another path. */
static const char *match(const struct page_route *route, const char *path, size_t *size)
{
    size_t head = strcspn(route->path, "*");
    if (strncmp(path, route->path, head) != 0)
        return NULL;
    const char *rest = path + head;
    *size = strcspn(rest, "/");
    if (!route->path[head])
        return *rest ? NULL : rest;
    bool fits = *size > 0 && *size < OPERAND_SIZE;
    return fits && strcmp(rest + *size, route->path + head + 1) == 0 ? rest : NULL;
}

static const struct page_route *find_route(enum method method, const char *path)
{
    size_t size;
    for (const struct page_route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++)
        if (route->method == method && match(route, path, &size))
            return route;
    return NULL;
}

static bool is_for_staff(const struct page_route *route)
{
    return route && route->access != ACCESS_ANYONE && route->access != ACCESS_SIGNATURE;
}

size_t routes_max_body_bytes(const char *path)
{
    const struct page_route *route = find_route(POST, path);
    return route && route->access != ACCESS_ANYONE ? MAX_BODY_BYTES : MAX_STRANGERS_BYTES;
}

/* A form's page is the nearest at or above its address. */
static void find_page(struct exchange *exchange)
{
    char *page = exchange->page;
    text_copy(page, sizeof exchange->page, exchange->path);
    page[strspn(page, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-")] = '\0';
    while (!find_route(GET, page)) {
        char *slash = strrchr(page, '/');
        slash[slash == page] = '\0';
    }
}

static bool has_role(const struct page_route *route, enum staff_role role)
{
    return route->access == ACCESS_SIGNED_IN || route->access == ACCESS_STAFF ||
           route->access == (role == STAFF_NURSE ? ACCESS_NURSE : ACCESS_TECHNICIAN);
}

/* Answers a request that is not let in. */
static bool admit(const struct page_route *route, struct exchange *exchange)
{
    if (!is_for_staff(route))
        return true;
    if (repeats_answer(exchange))
        return false;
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
    if (admit(route, exchange)) {
        route->handle(exchange);
        repeats_remember(exchange);
        cases_gather(exchange->db, exchange->now_s);
    }
    return store_commit(exchange->db, error) == STORE_OK;
}

void routes_answer(struct exchange *exchange)
{
    if (!exchange->is_post && (assets_serve(exchange) || monitoring_serve(exchange)))
        return;
    const struct page_route *route = find_route(exchange->is_post ? POST : GET, exchange->path);
    if (is_for_staff(find_route(POST, exchange->path)))
        find_page(exchange);
    if (!route && *exchange->page) { /* as when a refused form's page is reloaded */
        exchange_redirect(exchange, exchange->page);
        return;
    }
    if (!route) {
        frame_error(exchange, HTTP_NOT_FOUND, "No such page", "Check the address.");
        return;
    }
    size_t size = 0;
    const char *operand = match(route, exchange->path, &size);
    snprintf(exchange->operand, sizeof exchange->operand, "%.*s", (int)size, operand);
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
