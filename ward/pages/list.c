#include "ward/pages/list.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/pages/row.h"
#include "ward/pages/search.h"
#include "ward/store/gateways.h"
#include "ward/store/records.h"
#include "ward/urgency.h"

/* A patient's place. Each field decides only between those equal in the ones before it. */
struct list_place {
    enum list_group group;
    bool is_unseen;
    int rank;            /* of the most urgent breathing alert */
    int64_t level;       /* of that alert; the highest first */
    double change_share; /* how far the newest rate is from usual */
    int64_t due_s;       /* in the overdue group, the longest silent first */
    char name[32];
    int64_t number;
};

/* A patient counts in each group in which they have a finding, and is listed in the first. */
struct patient_list {
    int64_t now_s;
    struct search search;
    int only_group; /* or -1 */
    bool only_unseen;

    size_t everyone, everyone_unseen; /* on the list, whatever the search */
    size_t found, found_unseen, found_in[LIST_GROUPS];
    struct list_place *places;
    size_t count;
};

static struct list_place place_of(const struct ward_record *record, const struct urgency *urgency)
{
    enum list_group group = urgency->findings[0].group;
    struct list_place place = {group, urgency->is_unseen, INT_MAX, .number = record->number};
    if (group == GROUP_BREATHING && record->concern_count > 0) {
        place.rank = record->concerns[0].rank;
        place.level = record->concerns[0].level;
    }
    if (group == GROUP_BREATHING || group == GROUP_WATCH)
        place.change_share = isnan(record->change_share) ? INFINITY : record->change_share;
    if (group == GROUP_OVERDUE)
        place.due_s = record->due_s;
    text_copy(place.name, sizeof place.name, record_name(record));
    return place;
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_places(const void *left, const void *right)
{
    const struct list_place *a = left, *b = right;
    const int orders[] = {
        ORDER(a->group, b->group),
        ORDER(b->is_unseen, a->is_unseen),
        ORDER(a->rank, b->rank),
        ORDER(b->level, a->level),
        ORDER(b->change_share, a->change_share),
        ORDER(a->due_s, b->due_s),
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    int by_name = strcasecmp(a->name, b->name);
    return by_name ? by_name : ORDER(a->number, b->number);
}

static void consider(const struct ward_record *record, void *context)
{
    struct patient_list *list = context;
    struct urgency urgency = urgency_of(record, list->now_s);
    list->everyone += !record->is_removed;
    list->everyone_unseen += urgency.is_unseen;
    const char *const texts[] = {record->label, record->identifier, record->gateway};
    if (!search_finds(&list->search, texts, COUNT_OF(texts)))
        return;
    list->found_unseen += urgency.is_unseen;
    if (list->only_unseen && !urgency.is_unseen)
        return;

    bool is_in[LIST_GROUPS] = {false};
    for (size_t i = 0; i < urgency.count; i++)
        is_in[urgency.findings[i].group] = true;
    for (int group = 0; group < LIST_GROUPS; group++)
        list->found_in[group] += is_in[group];
    list->found += !record->is_removed;
    if (list->only_group < 0 ? !record->is_removed : is_in[list->only_group]) {
        list->places = memory_grow(list->places, list->count, sizeof *list->places);
        list->places[list->count++] = place_of(record, &urgency);
    }
}

static int group_with_key(const char *key)
{
    for (int group = 0; group < LIST_GROUPS; group++)
        if (strcmp(list_groups[group].key, key) == 0)
            return group;
    return -1;
}

static void print_heading(struct exchange *exchange, const struct patient_list *list)
{
    html(exchange->out,
         "<div class='heading'><div id='counts' data-live><h1>Patients</h1>"
         "<p><b>%zu to acknowledge</b> among %zu. <time>Updated %s</time></p></div>\n"
         "<form role='search' action='/patients'><input type='search' name='q' value='%s' "
         "aria-label='Name, number or gateway' placeholder='Name, number or gateway'>"
         "<button>Search</button></form></div>\n",
         list->everyone_unseen, list->everyone, words_for_moment(exchange->now_s).text,
         json_get_text(exchange->query, "q"));
}

static void begin_filter(struct exchange *exchange, const char *id, const char *name,
                         const char *value, bool is_on)
{
    html(exchange->out, "<a id='filter-%s' aria-current='%s' href='", id, is_on ? "true" : "false");
    frame_list_address(exchange, name, value);
    html(exchange->out, "'>");
}

static void print_filters(struct exchange *exchange, const struct patient_list *list)
{
    FILE *out = exchange->out;
    html(out, "<nav class='filters' aria-label='Filters'>");
    begin_filter(exchange, "all", "show", "", list->only_group < 0);
    html(out, "All <b>%zu</b></a>\n", list->found);
    begin_filter(exchange, "unseen", "unseen", list->only_unseen ? "" : "1", list->only_unseen);
    html(out, "To acknowledge <b>%zu</b></a>\n", list->found_unseen);
    for (int group = 0; group < LIST_GROUPS; group++) {
        const struct group_words *words = &list_groups[group];
        if (list->found_in[group] == 0 && group != list->only_group)
            continue;
        begin_filter(exchange, words->key, "show", words->key, group == list->only_group);
        html_sign(out, words->tone);
        html(out, "%s <b>%zu</b></a>\n", words->title, list->found_in[group]);
    }
    html(out, "</nav>\n");
}

/* A search or a filter must not make the ward look quiet. */
static void print_hidden(FILE *out, const struct patient_list *list)
{
    size_t hidden = list->everyone_unseen;
    for (size_t i = 0; i < list->count; i++)
        hidden -= list->places[i].is_unseen;
    if (hidden > 0)
        html(out,
             "<p class='hidden-rows'>This view leaves out %zu to acknowledge. "
             "<a id='everyone' href='/patients'>Show everyone</a></p>\n",
             hidden);
    if (list->count == 0)
        html(out, "<p class='card empty'>%s</p>\n",
             list->everyone ? "No patient matches." : "No gateway has sent anything yet.");
}

static void count_gateway(const char *id, void *count)
{
    (void)id;
    ++*(size_t *)count;
}

static void print_unheard(const struct exchange *exchange)
{
    size_t count = 0;
    gateways_visit_unused(exchange->db, count_gateway, &count);
    if (count > 0)
        html(exchange->out,
             "<p class='hidden-rows'>Enrolled gateways that have sent nothing, so that their "
             "patients are not listed: <b>%zu</b>. A technician can see which.</p>\n",
             count);
}

static void print_rows(struct exchange *exchange, const struct patient_list *list,
                       struct page_range range)
{
    for (size_t i = range.first; i < range.end; i++) {
        enum list_group group = list->places[i].group;
        if (i == range.first || group != list->places[i - 1].group)
            html(exchange->out, "<h2>%s</h2>\n<ol class='rows'>\n", list_groups[group].title);
        struct ward_record record;
        if (records_load(exchange->db, list->places[i].number, &record))
            row_print(exchange, &record);
        if (i + 1 == range.end || group != list->places[i + 1].group)
            html(exchange->out, "</ol>\n");
    }
}

void list_page(struct exchange *exchange)
{
    struct patient_list list = {
        .now_s = exchange->now_s,
        .search = search_for(json_get_text(exchange->query, "q")),
        .only_group = group_with_key(json_get_text(exchange->query, "show")),
        .only_unseen = *json_get_text(exchange->query, "unseen"),
    };
    records_visit(exchange->db, consider, &list);
    AUTO(free)
    struct list_place *places = list.places ? list.places : memory_new(1, sizeof *places);
    list.places = places;
    qsort(places, list.count, sizeof *places, compare_places);
    struct audit_entry entry = exchange_entry(
        exchange, "viewed_list", 0, list.only_group < 0 ? "" : list_groups[list.only_group].key);
    audit_add_view(exchange->db, &entry);

    char title[48] = "Patients";
    if (list.everyone_unseen > 0)
        snprintf(title, sizeof title, "(%zu) Patients", list.everyone_unseen);
    frame_begin(exchange, title, "/patients");
    print_heading(exchange, &list);
    html(exchange->out, "<div id='list' data-live>");
    print_filters(exchange, &list);
    print_hidden(exchange->out, &list);
    print_unheard(exchange);
    struct page_range range = frame_page_range(exchange, list.count);
    print_rows(exchange, &list, range);
    frame_page_links(exchange, range);
    html(exchange->out, "</div>\n");
    frame_end(exchange);
}
