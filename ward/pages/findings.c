#include "ward/pages/findings.h"

#include "ward/pages/html.h"
#include "ward/pages/row.h"

static void print_ages(FILE *out, const struct ward_record *record, int64_t now_s)
{
    if (record->rate_s)
        html(out, "<span>Last rate %s</span>", words_for_age(record->rate_s, now_s).text);
    if (record_is_monitored(record)) {
        html(out, "<span>Gateway heard %s</span>", words_for_age(record->heard_s, now_s).text);
        if (!record_is_overdue(record, now_s))
            html(out, "<span>Next summary by %s</span>", words_for_moment(record->due_s).text);
    }
}

/* The caller adds the facts, and closes their element and the section. */
static void begin_first(struct exchange *exchange, const struct ward_record *record,
                        const struct finding *first)
{
    FILE *out = exchange->out;
    html(out, "<section class='status %s'><h2>", tone_names[first->tone]);
    html_sign(out, first->tone);
    html(out, "%s</h2><p>", first->headline);
    row_print_sentence(out, record, first, exchange->now_s);
    html(out, "</p><div class='facts'>");
}

void findings_print(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    struct urgency urgency = urgency_of(record, exchange->now_s);
    html(out, "<div id='findings' data-live>");
    begin_first(exchange, record, urgency.findings);
    row_print_seen(out, record, &urgency, exchange->now_s);
    print_ages(out, record, exchange->now_s);
    html(out, "</div></section>\n");
    for (size_t i = 1; i < urgency.count; i++) {
        const struct finding *other = &urgency.findings[i];
        html(out, "<p class='finding %s'>", tone_names[other->tone]);
        html_sign(out, other->tone);
        html(out, "<span><b>%s.</b> ", other->headline);
        row_print_sentence(out, record, other, exchange->now_s);
        html(out, "</span></p>\n");
    }
    html(out, "</div>\n");
}

void findings_print_for_paper(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    struct urgency urgency = urgency_of(record, exchange->now_s);
    begin_first(exchange, record, urgency.findings);
    html(out, "<span>As it stood on %s</span>", words_for_moment(exchange->now_s).text);
    row_print_other_findings(out, &urgency);
    html(out, "</div></section>\n");
}
