#include "ward/pages/equipment.h"

#include <string.h>

#include "base/memory.h"
#include "report/wording.h"
#include "ward/pages/frame.h"
#include "ward/pages/gateway.h"
#include "ward/pages/troubles.h"
#include "ward/search.h"
#include "ward/store/listing.h"

enum {
    MAX_VERSIONS = 20 /* that get a filter; any other can be searched for */
};

struct gateway_place {
    enum gateway_state state;
    char id[72];
};

struct version_count {
    char version[84];
    size_t count;
};

struct gateway_list {
    struct search search;
    const char *shown;    /* a state's key, a version, or "" for all */
    size_t all, troubled; /* whatever the search, and leaving out the revoked */
    size_t found, found_in[GATEWAY_STATES];
    struct version_count versions[MAX_VERSIONS];
    size_t version_count;
    struct gateway_place *places;
    size_t count;
};

static void count_version(struct gateway_list *list, const char *version)
{
    size_t at = 0;
    while (at < list->version_count && strcmp(list->versions[at].version, version) != 0)
        at++;
    if (at == MAX_VERSIONS)
        return;
    list->version_count += at == list->version_count;
    text_copy(list->versions[at].version, sizeof list->versions[at].version, version);
    list->versions[at].count++;
}

static void consider(const struct fleet_gateway *gateway, void *context)
{
    struct gateway_list *list = context;
    bool is_enrolled = gateway->state != GATEWAY_REVOKED;
    list->all += is_enrolled;
    list->troubled += gateway->state < GATEWAY_WORKING;
    const char *const texts[] = {gateway->id, gateway->version, gateway->note};
    if (*list->search.text &&
        !search_finds(&list->search, search_words(texts, COUNT_OF(texts)).text))
        return;
    list->found++;
    list->found_in[gateway->state]++;
    if (is_enrolled && *gateway->version)
        count_version(list, gateway->version);
    if (*list->shown && strcmp(list->shown, gateway_states[gateway->state].key) != 0 &&
        !(is_enrolled && strcmp(list->shown, gateway->version) == 0))
        return;
    list->places = memory_grow(list->places, list->count, sizeof *list->places);
    struct gateway_place *place = &list->places[list->count++];
    place->state = gateway->state;
    text_copy(place->id, sizeof place->id, gateway->id);
}

static int compare_places(const void *left, const void *right)
{
    const struct gateway_place *a = left, *b = right;
    return a->state != b->state ? (int)a->state - (int)b->state : strverscmp(a->id, b->id);
}

static int compare_versions(const void *left, const void *right)
{
    const struct version_count *a = left, *b = right;
    return strverscmp(b->version, a->version);
}

static void print_filter(struct exchange *exchange, const char *key, const char *title,
                         size_t count)
{
    bool is_on = strcmp(key, json_get_text(exchange->query, "show")) == 0;
    if (count == 0 && !is_on)
        return;
    html(exchange->out, "<a id='filter-%s' aria-current='%s' href='", key,
         is_on ? "true" : "false");
    frame_list_address(exchange, "show", key);
    html(exchange->out, "'>%s <b>%zu</b></a>\n", title, count);
}

static void print_filters(struct exchange *exchange, struct gateway_list *list)
{
    html(exchange->out, "<nav class='filters' aria-label='Filters'>");
    print_filter(exchange, "", "All", list->found);
    for (int state = 0; state < GATEWAY_STATES; state++)
        print_filter(exchange, gateway_states[state].key, gateway_states[state].title,
                     list->found_in[state]);
    qsort(list->versions, list->version_count, sizeof *list->versions, compare_versions);
    for (size_t i = 0; i < list->version_count; i++) {
        char title[96];
        snprintf(title, sizeof title, "Version %s:", list->versions[i].version);
        print_filter(exchange, list->versions[i].version, title, list->versions[i].count);
    }
    html(exchange->out, "</nav>\n");
}

static void print_rows(struct exchange *exchange, const struct gateway_place *places, size_t count)
{
    struct page_range range = frame_page_range(exchange, count);
    for (size_t i = range.first; i < range.end; i++) {
        if (i == range.first || places[i].state != places[i - 1].state)
            html(exchange->out, "<h2>%s</h2>\n<ol class='rows'>\n",
                 gateway_states[places[i].state].title);
        fleet_visit(exchange->db, places[i].id, exchange->now_s, gateway_print_row, exchange);
        if (i + 1 == range.end || places[i].state != places[i + 1].state)
            html(exchange->out, "</ol>\n");
    }
    frame_page_links(exchange, range);
}

void equipment_page(struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct gateway_list list = {search_for(json_get_text(exchange->query, "q")),
                                json_get_text(exchange->query, "show")};
    listing_refresh(exchange->db, exchange->now_s, LISTING_ALL_ROWS);
    fleet_visit(exchange->db, NULL, exchange->now_s, consider, &list);
    AUTO(free) struct gateway_place *places = list.places;
    struct audit_entry entry = exchange_entry(exchange, "viewed_equipment", 0, "");
    audit_add_view(exchange->db, &entry);

    frame_begin(exchange, "Equipment", "/equipment");
    html(out,
         "<div class='heading'><div id='counts' data-live><h1>Equipment</h1>"
         "<p><b>%zu to look into</b> among %zu. <time>Updated %s</time></p></div>\n"
         "<a id='add' class='button' href='/join-code'>Add a gateway</a>",
         list.troubled, list.all, words_for_moment(exchange->now_s).text);
    frame_search_form(exchange, "Gateway, version or note");
    html(out, "</div>\n<div id='list' data-live>");
    troubles_print_refusals(exchange);
    print_filters(exchange, &list);
    if (places) {
        qsort(places, list.count, sizeof *places, compare_places);
        print_rows(exchange, places, list.count);
    } else {
        html(out, "<p class='card empty'>No gateway %s.</p>", list.all ? "matches" : "is enrolled");
    }
    html(out, "</div>\n");
    frame_end(exchange);
}
