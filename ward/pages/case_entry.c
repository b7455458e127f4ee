#include "ward/pages/case_entry.h"

#include <math.h>

#include "base/civil.h"
#include "ward/pages/html.h"

static const char *title_of(const struct case_entry *entry)
{
    if (entry->type != ENTRY_NOTE)
        return entry_types[entry->type].title;
    if (*entry->outcome)
        return "Case closed";
    if (entry->next_s)
        return entry->is_review ? "Review planned" : "Follow-up planned";
    return entry->command ? "Acknowledged" : "Note";
}

void case_entry_print_facts(FILE *out, const struct case_entry *entry)
{
    html(out, "<b>%s</b>", title_of(entry));
    if (*entry->who)
        html(out, " by <bdi>%s</bdi>", entry->who);
    if (entry->type == ENTRY_HANDED_OVER)
        html(out, " to <bdi>%s</bdi>", entry->owner);
    html(out, "<p>");
    if (*entry->means)
        html(out, "%s. ", choice_title(contact_means, entry->means));
    for (enum contact_number id = 0; id < CONTACT_NUMBERS; id++)
        if (!isnan(entry->numbers[id]))
            html(out, "%s%s %g %s. ", contact_numbers[id].title,
                 id == CONTACT_MINUTES ? "" : ", as read out,", entry->numbers[id],
                 contact_numbers[id].unit);
    if (*entry->outcome)
        html(out, "<b>Outcome: %s.</b> ", choice_title(case_outcomes, entry->outcome));
    if (entry->next_s)
        html(out, "%s on %s.", entry->is_review ? "Review" : "Follow up",
             words_for_day(civil_local_day(entry->next_s, NULL)).text);
    html(out, "</p>");
}

void case_entry_print(FILE *out, const struct case_entry *entry)
{
    if (entry->struck_s)
        html(out,
             "<p><span class='tag failed'>Struck out</span> by <bdi>%s</bdi> on %s: "
             "<bdi>%s</bdi></p><del>",
             entry->struck_by, words_for_moment(entry->struck_s).text, entry->struck_reason);
    case_entry_print_facts(out, entry);
    if (*entry->note)
        html(out, "<blockquote dir='auto'>%s</blockquote>", entry->note);
    if (entry->struck_s)
        html(out, "</del>");
}
