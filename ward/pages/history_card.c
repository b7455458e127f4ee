#include "ward/pages/history_card.h"

#include <string.h>

#include "report/wording.h"
#include "ward/pages/case_entry.h"
#include "ward/pages/frame.h"
#include "ward/store/case_entries.h"
#include "ward/store/commands.h"
#include "ward/store/history.h"
#include "ward/urgency.h"

enum {
    OPEN_ENTRIES = 8, /* the rest are folded away */
    MAX_ENTRIES = 1000,
};

static const char *const TITLES[][2] = {
    {"acknowledge", "Acknowledged"},
    {"action.ack", "Acknowledged at the gateway"},
    {"rebaseline", "New baseline"},
    {"action.rebaseline", "New baseline, at the gateway"},
    {"set_limits", "Limits"},
    {"action.limits", "Limits, at the gateway"},
    {"set_prescription", "Prescription"},
    {"action.prescription", "Prescription, at the gateway"},
    {"hand_over", "Earlier record sent to the gateway"},
    {"action.handover", "Earlier record received by the gateway"},
    {"note", "Note"},
    {"remove", "Taken off the list"},
    {"admit", "Admitted"},
    {"edit_details", "Details changed"},
    {"attach", "Gateway attached"},
    {"detach", "Gateway detached"},
    {"confirm_gateway", "Gateway confirmed"},
    {"join", "Records joined"},
    {"undo", "Records parted"},
    {"pause", "Paused"},
    {"end_pause", "Pause ended"},
    {"cancel_pause", "Pause cancelled"},
    {"discharge", "Discharged"},
    {"readmit", "Admitted again"},
    {"undated_rates", "Rates at an unknown time"},
    {"test_alert", "Test"},
    {"setup_record", "Installation"},
    {"shutter_test", "Shutter test"},
};

static void print_title(FILE *out, const struct history_entry *entry)
{
    if (*entry->title) {
        bool is_end = strcmp(entry->stage, "ended") == 0;
        if (!is_end)
            html_sign(out, list_groups[list_group_of(entry->group)].tone);
        html(out, "%s%s%s", is_end ? "Ended. " : "", entry->title,
             strcmp(entry->stage, "escalated") == 0 ? ", escalated" : "");
        return;
    }
    for (size_t i = 0; i < COUNT_OF(TITLES); i++) {
        if (strcmp(entry->type, TITLES[i][0]) == 0) {
            html(out, "%s", TITLES[i][1]);
            return;
        }
    }
    html(out, "Message (%s, %s)", entry->topic, entry->type);
}

static void print_state(FILE *out, const struct history_entry *entry)
{
    if (strcmp(entry->state, "pending") == 0)
        html(out, "<p><span class='tag pending'>Pending</span> The gateway has not confirmed it. "
                  "It asks every 15 minutes while something is open, and otherwise every hour "
                  "(release 1.1.0: with its next summary).</p>");
    else if (strcmp(entry->state, "applied") == 0)
        html(out, "<p class='pale'>Confirmed by the gateway on %s.</p>",
             words_for_moment(entry->result_s).text);
    else if (strcmp(entry->state, "refused") == 0)
        html(out, "<p><span class='tag failed'>Not applied</span> %s</p>", entry->result);
    else if (strcmp(entry->state, "expired") == 0)
        html(out,
             "<p><span class='tag failed'>Not applied</span> The gateway did not confirm it within "
             "%d h, and it is no longer sent. The gateway may be down, or not set to accept "
             "commands.</p>",
             COMMAND_LIFETIME_H);
}

struct history_printer {
    FILE *out;
    struct store *db;
    int64_t person;
    int count;
};

static void print_case_entry(const struct case_entry *entry, void *context)
{
    const struct history_printer *printer = context;
    if (case_entry_can_be_struck(entry))
        html(printer->out, "<a id='strike-%lld' class='strike' href='%s?entry=%lld'>Strike out</a>",
             (long long)entry->serial, frame_patient_path(printer->person, "strike").text,
             (long long)entry->serial);
    case_entry_print(printer->out, entry);
}

static void print_event(FILE *out, const struct history_entry *entry)
{
    html(out, "<b>");
    print_title(out, entry);
    html(out, "</b>");
    if (*entry->who)
        html(out, " by <bdi>%s</bdi>", entry->who);
    if (*entry->sentence)
        html(out, "<p>%s</p>", entry->sentence);
    if (*entry->note)
        html(out, "<blockquote dir='auto'>%s</blockquote>", entry->note);
}

static void print_entry(const struct history_entry *entry, void *context)
{
    struct history_printer *printer = context;
    FILE *out = printer->out;
    if (printer->count++ == OPEN_ENTRIES)
        html(out, "</ol><details id='older'><summary id='older-toggle'>Earlier entries</summary>"
                  "<ol class='history'>\n");
    html(out, "<li><time>%s</time>", words_for_moment(entry->time_s).text);
    if (entry->case_entry)
        case_entries_visit_one(printer->db, printer->person, entry->case_entry, print_case_entry,
                               printer);
    else
        print_event(out, entry);
    print_state(out, entry);
    html(out, "</li>\n");
}

void history_card_print(struct exchange *exchange, const struct ward_record *record)
{
    struct history_printer printer = {exchange->out, exchange->db, record->number};
    html(printer.out, "<section id='history' class='card' data-live><h2>Alerts and notes</h2>"
                      "<ol class='history'>\n");
    history_visit(exchange->db, record->number, MAX_ENTRIES, print_entry, &printer);
    html(printer.out, "</ol>");
    if (printer.count == 0)
        html(printer.out, "<p class='pale'>There are none.</p>");
    if (printer.count == MAX_ENTRIES)
        html(printer.out, "<p class='pale'>Only the newest %d are shown.</p>", MAX_ENTRIES);
    if (printer.count > OPEN_ENTRIES)
        html(printer.out, "</details>");
    html(printer.out, "</section>\n");
}
