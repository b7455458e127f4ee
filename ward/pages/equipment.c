#include "ward/pages/equipment.h"

#include <string.h>

#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/pages/troubles.h"
#include "ward/search.h"
#include "ward/store/gateways.h"
#include "ward/store/records.h"

/* In the order of the list. */
enum gateway_health {
    GATEWAY_OVERDUE,
    GATEWAY_FAULTY,
    GATEWAY_UNUSED,
    GATEWAY_WORKING,
};

static const struct {
    const char *title;
    enum tone tone;
} HEALTHS[] = {
    [GATEWAY_OVERDUE] = {"Overdue", TONE_WARNING},
    [GATEWAY_FAULTY] = {"Faults", TONE_WARNING},
    [GATEWAY_UNUSED] = {"Nothing received", TONE_UNKNOWN},
    [GATEWAY_WORKING] = {"No fault reported", TONE_GOOD},
};

struct gateway_place {
    enum gateway_health health;
    char id[72];
    int64_t record; /* 0 for one that is unused */
};

struct gateway_list {
    int64_t now_s;
    struct search search;
    struct gateway_place *places;
    size_t count;
    size_t all, troubled; /* whatever the search */
};

static enum gateway_health health_of_gateway(const struct ward_record *record, int64_t now_s)
{
    if (record_is_overdue(record, now_s))
        return GATEWAY_OVERDUE;
    bool is_faulty = record->is_misdated || record_has_refusals(record) || *record->setup_failure;
    for (size_t i = 0; i < record->concern_count; i++)
        is_faulty |= record->concerns[i].group == GROUP_EQUIPMENT;
    return is_faulty ? GATEWAY_FAULTY : GATEWAY_WORKING;
}

static void add_place(struct gateway_list *list, const char *id, enum gateway_health health,
                      int64_t record)
{
    list->all++;
    list->troubled += health != GATEWAY_WORKING;
    if (!search_finds(&list->search, search_words(&id, 1).text))
        return;
    list->places = memory_grow(list->places, list->count, sizeof *list->places);
    struct gateway_place *place = &list->places[list->count++];
    *place = (struct gateway_place){health, .record = record};
    text_copy(place->id, sizeof place->id, id);
}

static void add_used(const struct ward_record *record, void *context)
{
    struct gateway_list *list = context;
    if (record_is_monitored(record))
        add_place(list, record->gateway, health_of_gateway(record, list->now_s), record->number);
}

static void add_unused(const char *id, void *context)
{
    add_place(context, id, GATEWAY_UNUSED, 0);
}

static int compare_places(const void *left, const void *right)
{
    const struct gateway_place *a = left, *b = right;
    return a->health != b->health ? (int)a->health - (int)b->health : strverscmp(a->id, b->id);
}

/* Only what is printed here reaches a technician. */
static void print_faults(FILE *out, const struct ward_record *record, int64_t now_s)
{
    if (record_is_overdue(record, now_s))
        html(out, "<b>A summary was due on %s.</b><p>Check its power and its link.</p>",
             words_for_moment(record->due_s).text);
    if (record->is_misdated)
        html(out, "<b>Its messages are dated in the future.</b><p>Check its clock.</p>");
    if (record_has_refusals(record))
        html(out, "<b>Its messages are refused.</b><p>The top of this page says why.</p>");
    if (*record->setup_failure) /* its sentence can hold a breathing rate */
        html(out, "<b>The installation failed its checks.</b><p>breathctl doctor says why. Then "
                  "run breathctl setup again.</p>");
    for (size_t i = 0; i < record->concern_count; i++)
        if (record->concerns[i].group == GROUP_EQUIPMENT)
            html(out, "<b>%s</b><p>%s</p>", record->concerns[i].sentence,
                 record->concerns[i].remedy);
}

static void print_row(struct exchange *exchange, const struct gateway_place *place)
{
    FILE *out = exchange->out;
    html(out, "<li class='row gateway %s'>", tone_names[HEALTHS[place->health].tone]);
    html_sign(out, HEALTHS[place->health].tone);
    html(out, "<div class='who'><b>%s</b>", place->id);
    struct ward_record record;
    if (!records_load(exchange->db, place->record, &record)) {
        html(out, "</div><div class='what'><p>It is enrolled. Run breathctl test-alert on it.</p>"
                  "</div></li>\n");
        return;
    }
    html(out, "<p>Version %s ", record.version);
    if (record.is_test_data)
        html(out, "<mark>Simulated</mark>");
    html(out, "</p></div><div class='what'>");
    print_faults(out, &record, exchange->now_s);
    html(out, "</div><div class='when'><span class='age'>Heard %s</span></div></li>\n",
         words_for_age(record.heard_s, exchange->now_s).text);
}

void equipment_page(struct exchange *exchange)
{
    FILE *out = exchange->out;
    const char *query = json_get_text(exchange->query, "q");
    struct gateway_list list = {exchange->now_s, search_for(query)};
    records_visit(exchange->db, add_used, &list);
    gateways_visit_unused(exchange->db, add_unused, &list);
    AUTO(free) struct gateway_place *places = list.places;
    if (places)
        qsort(places, list.count, sizeof *places, compare_places);
    struct audit_entry entry = exchange_entry(exchange, "viewed_equipment", 0, "");
    audit_add_view(exchange->db, &entry);

    frame_begin(exchange, "Equipment", "/equipment");
    html(out,
         "<div class='heading'><div id='counts' data-live><h1>Equipment</h1>"
         "<p><b>%zu to look into</b> among %zu. <time>Updated %s</time></p></div>\n",
         list.troubled, list.all, words_for_moment(exchange->now_s).text);
    frame_search_form(exchange, "Gateway");
    html(out, "</div>\n<div id='list' data-live>");
    troubles_print_refusals(exchange);
    if (!places)
        html(out, "<p class='card empty'>No gateway %s.</p>", list.all ? "matches" : "is enrolled");
    struct page_range range = frame_page_range(exchange, list.count);
    for (size_t i = range.first; places && i < range.end; i++) {
        if (i == range.first || places[i].health != places[i - 1].health)
            html(out, "<h2>%s</h2>\n<ol class='rows'>\n", HEALTHS[places[i].health].title);
        print_row(exchange, &places[i]);
        if (i + 1 == range.end || places[i].health != places[i + 1].health)
            html(out, "</ol>\n");
    }
    frame_page_links(exchange, range);
    html(out, "</div>\n");
    frame_end(exchange);
}
