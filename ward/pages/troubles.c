#include "ward/pages/troubles.h"

#include "report/wording.h"
#include "ward/health.h"
#include "ward/notify/backlog.h"
#include "ward/pages/html.h"
#include "ward/store/losses.h"
#include "ward/store/service.h"

static void print_unreached(const struct unreached *unreached, void *out)
{
    html(out,
         "<p class='banner'>News from %s could not be passed on to <bdi>%s</bdi>: %s. %s Rely only "
         "on this page, and tell whoever runs this server.</p>",
         words_for_moment(unreached->since_s).text, unreached->recipient, unreached->cause,
         unreached->is_set_aside ? "It will not be sent again." : "It is being tried again.");
}

void troubles_print_banners(const struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct health health = health_of(exchange->db, exchange->settings, exchange->now_s);
    for (enum trouble trouble = 0; trouble < TROUBLES; trouble++) {
        /* The recipients' banners, and the rows of the list, say more of these two. */
        if (!health.has[trouble] || trouble == TROUBLE_NOTIFICATIONS || trouble == TROUBLE_GATEWAYS)
            continue;
        if (trouble == TROUBLE_UNTOLD) /* it may be a choice, and would then never go away */
            continue;
        if (trouble == TROUBLE_RECIPIENT)
            backlog_visit_unreached(exchange->db, exchange->now_s, print_unreached, out);
        else if (trouble != TROUBLE_BACKUP)
            html(out, "<p class='banner'>%s</p>", trouble_words[trouble].sentence);
        else if (exchange->staff.role == STAFF_TECHNICIAN)
            html(out, "<p class='banner'>%s %s.</p>", trouble_words[trouble].sentence,
                 service_record(exchange->db).backup_failure);
    }
}

struct refusal_list {
    const struct exchange *exchange;
    size_t count;
};

static void print_refusal(const struct loss *loss, void *context)
{
    struct refusal_list *list = context;
    FILE *out = list->exchange->out;
    const struct loss_words *words = &loss_words[loss->cause];
    if (list->count++ == 0)
        html(out, "<h2>Refused messages</h2>\n<ol class='rows'>\n");
    enum tone tone = words->is_certain ? TONE_WARNING : TONE_UNKNOWN;
    html(out, "<li class='row gateway %s'>", tone_names[tone]);
    html_sign(out, tone);
    html(out, "<div class='who'><b>%s</b><p>From %s</p></div>", loss->gateway, loss->address);
    html(out, "<div class='what'><b>%s%s%s.</b><p>%s%s</p></div>", words->headline,
         *loss->detail ? ": " : "", loss->detail,
         words->is_certain ? "" : "Anyone could have sent this. ", words->remedy);
    html(out, "<div class='when'><span class='age'>Since %s</span>",
         words_for_moment(loss->first_s).text);
    html(out, "<span class='age'>Last %s</span></div></li>\n",
         words_for_age(loss->last_s, list->exchange->now_s).text);
}

void troubles_print_refusals(const struct exchange *exchange)
{
    struct refusal_list list = {exchange};
    losses_visit(exchange->db, exchange->now_s, print_refusal, &list);
    if (list.count > 0)
        html(exchange->out, "</ol>\n");
}
