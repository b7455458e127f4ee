#include "ward/pages/row.h"

#include <string.h>

#include "report/wording.h"
#include "ward/pages/case_card.h"
#include "ward/pages/frame.h"
#include "ward/pages/spark.h"

void row_print_sentence(FILE *out, const struct ward_record *record, const struct finding *finding,
                        int64_t now_s)
{
    if (finding->is_vanished && !record_is_monitored(record))
        html(out, "<b>This alert has not ended, and its gateway no longer monitors the "
                  "patient.</b> Check on them. ");
    else if (finding->is_vanished)
        html(out, "<b>The gateway no longer reports this alert, and never said that it had "
                  "ended.</b> It may have been restored or replaced. Check on the patient. ");
    if (finding->told_s)
        html(out, "%s <time>Reported %s.</time>", finding->sentence,
             words_for_age(finding->told_s, now_s).text);
    else if (finding->sentence)
        html(out, "%s", finding->sentence);
    else if (finding->group == GROUP_PAUSED)
        html(out, "Expected back on %s. Until then silence and low use are not told.",
             words_for_day(record->pause.back_day).text);
    else
        html(out,
             "A summary was due %s, on %s. The gateway or its link is down, so how the patient is "
             "now is not known.",
             words_for_age(record->due_s, now_s).text, words_for_moment(record->due_s).text);
}

void row_print_seen(FILE *out, const struct ward_record *record, const struct urgency *urgency,
                    int64_t now_s)
{
    if (urgency->is_unseen)
        html(out, "<span class='not-seen'>To acknowledge</span>");
    else if (record->seen_s && urgency_is_all_seen(urgency))
        html(out, "<span class='seen'>Seen by <bdi>%s</bdi> <time>%s</time></span>",
             record->seen_by, words_for_age(record->seen_s, now_s).text);
    if (record->is_command_pending)
        html(out, "<span class='tag pending'>Pending</span>");
    if (record->has_command_failed)
        html(out, "<span class='tag failed'>Not applied</span>");
}

void row_print_other_findings(FILE *out, const struct urgency *urgency)
{
    for (size_t i = 1; i < urgency->count; i++) {
        const struct finding *finding = &urgency->findings[i], *first = urgency->findings;
        while (strcmp(first->headline, finding->headline) != 0)
            first++;
        if (first != finding || finding->is_repeat)
            continue;
        html(out, " <span class='tag'>");
        html_sign(out, finding->tone);
        html(out, "%s</span>", finding->headline);
    }
}

void row_print(struct exchange *exchange, const struct ward_record *record)
{
    FILE *out = exchange->out;
    struct urgency urgency = urgency_of(record, exchange->now_s);
    const struct finding *first = &urgency.findings[0];
    html(out, "<li class='row %s%s'>", tone_names[first->tone], urgency.is_unseen ? " unseen" : "");
    html_sign(out, first->tone);
    html(out, "<div class='who'><a id='patient-%lld' href='/patients/%lld'><bdi>%s</bdi></a><p>",
         (long long)record->number, (long long)record->number, record_name(record));
    frame_identity(out, record);
    html(out, "</p></div>\n<div class='what'><b>%s</b>", first->headline);
    row_print_other_findings(out, &urgency);
    html(out, "<p>");
    row_print_sentence(out, record, first, exchange->now_s);
    html(out, "</p><p class='facts'>");
    case_print_state(out, &record->case_state, exchange->now_s);
    html(out, "</p></div>\n");
    spark_print(exchange, record, first->group);
    html(out, "<div class='when'>");
    row_print_seen(out, record, &urgency, exchange->now_s);
    if (record->rate_s)
        html(out, "<span class='age'>Last rate %s</span>",
             words_for_age(record->rate_s, exchange->now_s).text);
    else
        html(out, "<span class='age'>No rate yet</span>");
    html(out, "</div></li>\n");
}
