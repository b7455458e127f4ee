#include "ward/pages/join_code.h"

#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/store/join_codes.h"

static void begin_page(struct exchange *exchange)
{
    frame_begin(exchange, "Add a gateway", NULL);
    html(exchange->out, "<nav class='tools'><a href='/equipment'>&larr; Equipment</a></nav>\n"
                        "<section class='card'><h1>Add a gateway</h1>");
}

static void print_form(struct exchange *exchange, const char *problem)
{
    begin_page(exchange);
    frame_problem(exchange, problem);
    frame_begin_form(exchange, "/join-code");
    html(exchange->out,
         "<label>Its id, as on its label. Leave it empty to be given one."
         "<input name='gateway' maxlength='64' autocapitalize='none' value='%s'></label>"
         "<button id='make-code' class='primary'>Make a join code</button></form></section>\n",
         json_get_text(exchange->form, "gateway"));
    frame_end(exchange);
}

void join_code_page(struct exchange *exchange)
{
    print_form(exchange, NULL);
}

void join_code_submit(struct exchange *exchange)
{
    struct join_offer offer;
    struct error error;
    if (!join_codes_add(exchange->db, json_get_text(exchange->form, "gateway"), exchange->now_s,
                        &offer, &error)) {
        exchange->status = HTTP_UNPROCESSABLE;
        error_prefix(&error, "No code was made");
        print_form(exchange, error.text);
        return;
    }
    struct audit_entry entry = exchange_entry(exchange, "made_join_code", 0, offer.gateway);
    audit_add(exchange->db, &entry);
    begin_page(exchange);
    const char *url = exchange->settings->url, *code = offer.code.text;
    html(exchange->out,
         "<p>The code for <b id='gateway'>%s</b> works once, until %s. It is shown only now.</p>"
         "<h2><code id='code'>%s</code></h2>"
         "<p>Give it to <code>breathctl setup</code>, with the address <code>%s</code>.</p>"
         "<p>Or run <code>sudo breathctl join --ward %s --code %s</code></p>"
         "<p>Or put this in a card's breathd.yaml: <code>join: {ward: \"%s\", code: %s}</code></p>"
         "</section>\n",
         offer.gateway, words_for_moment(offer.expires_s).text, code, url, url, code, url, code);
    frame_end(exchange);
}
