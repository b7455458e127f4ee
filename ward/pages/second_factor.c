#include "ward/pages/second_factor.h"

#include <curl/curl.h>
#include <qrencode.h>
#include <string.h>

#include "ward/pages/frame.h"
#include "ward/pages/sign_in.h"
#include "ward/store/second_factors.h"

enum {
    QUIET_MODULES = 4, /* the white border that a QR code must have */
    GROUP_LETTERS = 4,
};

DEFINE_AUTO(QRcode *, QRcode_free)
DEFINE_AUTO(char *, curl_free)

static void print_qr_code(FILE *out, const char *text)
{
    AUTO(QRcode_free) QRcode *code = QRcode_encodeString(text, 0, QR_ECLEVEL_M, QR_MODE_8, true);
    if (!code)
        return;
    int side = code->width + 2 * QUIET_MODULES;
    html(out, "<svg class='qr' viewBox='0 0 %d %d' role='img' aria-label='QR code'><path d='", side,
         side);
    for (int i = 0; i < code->width * code->width; i++)
        if (code->data[i] & 1)
            html(out, "M%d %dh1v1h-1z", QUIET_MODULES + i % code->width,
                 QUIET_MODULES + i / code->width);
    html(out, "'/></svg>\n");
}

static void print_offer(struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct factor_secret secret =
        second_factor_offer(exchange->db, exchange->staff.name, exchange->staff.csrf.text);
    AUTO(curl_free) char *name = curl_easy_escape(NULL, exchange->staff.name, 0);
    char address[3 * ACCOUNT_NAME_SIZE + 128];
    snprintf(address, sizeof address,
             "otpauth://totp/breathd%%20ward:%s?secret=%s&issuer=breathd%%20ward", name,
             secret.text);
    html(out, "<p>%sScan this with an authenticator app.</p>",
         exchange->settings->require_second_factor ? "This service requires one. " : "");
    print_qr_code(out, address);
    html(out,
         "<p>On this device, <a href='%s'>open the app</a>. Or type this key into it:</p>"
         "<p><code id='key'>",
         address);
    for (size_t i = 0; i + GROUP_LETTERS < sizeof secret.text; i += GROUP_LETTERS) {
        char group[GROUP_LETTERS + 1];
        text_copy(group, sizeof group, secret.text + i);
        html(out, "%s ", group);
    }
    html(out, "</code></p>\n");
}

static void print_page(struct exchange *exchange, const char *problem)
{
    FILE *out = exchange->out;
    bool is_set = second_factor_is_set(exchange->db, exchange->staff.name);
    frame_begin(exchange, "Second factor", NULL);
    html(out, "<section class='card narrow'><h1>Second factor</h1>\n");
    if (is_set)
        html(out, "<p role='status'><b>It is on.</b> Signing in takes a code from your app. "
                  "<a href='/'>Go to the start</a></p><p class='pale'>For a new phone, turn it off "
                  "and set it up again. If the phone is lost, ask whoever runs this server.</p>\n");
    else
        print_offer(exchange);
    frame_problem(exchange, problem);
    frame_begin_form(exchange, SECOND_FACTOR_PATH);
    html(out,
         "<input type='hidden' name='turn' value='%s'>"
         "<label>The code that the app shows<input name='code' inputmode='numeric' "
         "autocomplete='one-time-code' required></label>\n"
         "<label>Your password<input name='password' type='password' "
         "autocomplete='current-password' required></label>\n"
         "<button id='turn' class='%s'>Turn it %s</button></form>"
         "<p class='pale'>This signs you out on every %sdevice.</p></section>\n",
         is_set ? "off" : "on", is_set ? "" : "primary", is_set ? "off" : "on",
         is_set ? "" : "other ");
    frame_end(exchange);
}

void second_factor_page(struct exchange *exchange)
{
    print_page(exchange, NULL);
}

void second_factor_submit(struct exchange *exchange)
{
    const struct staff *staff = &exchange->staff;
    bool is_set = second_factor_is_set(exchange->db, staff->name);
    if (strcmp(json_get_text(exchange->form, "turn"), is_set ? "off" : "on") != 0) {
        exchange_redirect(exchange, SECOND_FACTOR_PATH);
        return;
    }
    const char *code = json_get_text(exchange->form, "code");
    const char *problem =
        sign_in_check(exchange, staff->name, code,
                      is_set ? "The password or the code is wrong." : "The password is wrong.");
    if (!problem && !is_set &&
        !second_factor_confirm(exchange->db, staff->name, staff->csrf.text, code,
                               exchange->now_s)) {
        exchange->status = HTTP_UNPROCESSABLE;
        problem = "The code is wrong. Check that the app has this key, and that the phone's clock "
                  "is right.";
    }
    if (problem) {
        print_page(exchange, problem);
        return;
    }
    if (is_set)
        second_factor_remove(exchange->db, staff->name);
    struct audit_entry entry =
        exchange_entry(exchange, is_set ? "removed_second_factor" : "set_second_factor", 0, "");
    audit_add(exchange->db, &entry);
    exchange_redirect(exchange, SECOND_FACTOR_PATH);
}

bool second_factor_is_owed(const struct exchange *exchange)
{
    return exchange->settings->require_second_factor &&
           !second_factor_is_set(exchange->db, exchange->staff.name);
}
