#include "ward/pages/list.h"

#include <string.h>

#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/pages/row.h"
#include "ward/search.h"
#include "ward/store/gateways.h"
#include "ward/store/listing.h"
#include "ward/store/records.h"
#include "ward/urgency.h"

/* A patient is counted and listed in one group: that of their first finding. */
struct patient_list {
    struct search search;
    const char *nurse;
    int only_group; /* or -1 */
    bool only_unseen, only_due, only_mine;

    size_t everyone, everyone_unseen, everyone_due; /* on the list, whatever the search */
    size_t found, found_unseen, found_due, found_mine, found_in[LIST_GROUPS];
    struct list_row *places; /* in order, and without their texts */
    size_t count;
};

static void consider(const struct list_row *row, void *context)
{
    struct patient_list *list = context;
    bool is_removed = row->group == GROUP_REMOVED, is_mine = strcmp(row->owner, list->nurse) == 0;
    list->everyone += !is_removed;
    list->everyone_unseen += row->is_unseen;
    list->everyone_due += row->is_due;
    if (!search_finds(&list->search, row->words))
        return;
    list->found_unseen += row->is_unseen;
    list->found_due += row->is_due;
    list->found_mine += is_mine;
    list->found += !is_removed;
    if ((list->only_unseen && !row->is_unseen) || (list->only_due && !row->is_due) ||
        (list->only_mine && !is_mine))
        return;

    list->found_in[row->group]++;
    if (list->only_group < 0 ? !is_removed : (int)row->group == list->only_group) {
        list->places = memory_grow(list->places, list->count, sizeof *list->places);
        list->places[list->count++] = (struct list_row){row->person, row->group, row->is_unseen};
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
         "<p><b>%zu to acknowledge</b> among %zu. <b>%zu due.</b> <time>Updated "
         "%s</time></p></div>\n"
         "<nav class='buttons' aria-label='The ward'>"
         "<a id='admit' class='button' href='/admit'>Admit a patient</a>"
         "<a id='audit' class='button' href='/audit'>Audit</a></nav>",
         list->everyone_unseen, list->everyone, list->everyone_due,
         words_for_moment(exchange->now_s).text);
    frame_search_form(exchange, "Name, number or gateway");
    html(exchange->out, "</div>\n");
}

/* One that is on is switched off by its link. */
static void begin_filter(struct exchange *exchange, const char *id, const char *name,
                         const char *value, bool is_on)
{
    html(exchange->out, "<a id='filter-%s' aria-current='%s' href='", id, is_on ? "true" : "false");
    frame_list_address(exchange, name, is_on ? "" : value);
    html(exchange->out, "'>");
}

static void print_filters(struct exchange *exchange, const struct patient_list *list)
{
    FILE *out = exchange->out;
    html(out, "<nav class='filters' aria-label='Filters'>");
    bool is_all = list->only_group < 0 && !list->only_unseen && !list->only_due && !list->only_mine;
    html(out, "<a id='filter-all' aria-current='%s' href='/patients?", is_all ? "true" : "false");
    html_parameter(out, "search", json_get_text(exchange->query, "search"));
    html(out, "'>All <b>%zu</b></a>\n", list->found);
    begin_filter(exchange, "unseen", "unseen", "1", list->only_unseen);
    html(out, "To acknowledge <b>%zu</b></a>\n", list->found_unseen);
    begin_filter(exchange, "due", "cases", "due", list->only_due);
    html(out, "Due <b>%zu</b></a>\n", list->found_due);
    begin_filter(exchange, "mine", "cases", "mine", list->only_mine);
    html(out, "Mine <b>%zu</b></a>\n", list->found_mine);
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
             "<p class='hidden-rows'>Gateways that are attached to nobody and have sent nothing: "
             "<b>%zu</b>. If one is in a home, its patient is not listed.</p>\n",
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
        if (records_load(exchange->db, list->places[i].person, &record))
            row_print(exchange, &record);
        if (i + 1 == range.end || group != list->places[i + 1].group)
            html(exchange->out, "</ol>\n");
    }
}

void list_page(struct exchange *exchange)
{
    struct patient_list list = {
        .search = search_for(json_get_text(exchange->query, "q")),
        .only_group = group_with_key(json_get_text(exchange->query, "show")),
        .only_unseen = *json_get_text(exchange->query, "unseen"),
        .only_due = strcmp(json_get_text(exchange->query, "cases"), "due") == 0,
        .only_mine = strcmp(json_get_text(exchange->query, "cases"), "mine") == 0,
        .nurse = exchange->staff.name,
    };
    listing_visit(exchange->db, exchange->now_s, consider, &list);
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
    free(list.places);
}
