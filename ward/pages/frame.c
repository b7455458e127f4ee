#include "ward/pages/frame.h"

#include <string.h>

#include "base/civil.h"
#include "report/wording.h"
#include "ward/pages/troubles.h"
#include "ward/store/records.h"

/* Those that choose what a page shows. */
static const char *const PARAMETERS[] = {"search", "show", "unseen", "cases", "end", "page"};

static void print_refresh(const struct exchange *exchange, const char *path)
{
    html(exchange->out, " data-refresh='%s?", path);
    for (size_t i = 0; i < COUNT_OF(PARAMETERS); i++)
        html_parameter(exchange->out, PARAMETERS[i], json_get_text(exchange->query, PARAMETERS[i]));
    html(exchange->out, "'");
}

static void print_top_bar(struct exchange *exchange)
{
    FILE *out = exchange->out;
    html(out, "<header class='top'><a class='brand' href='/'><img src='/icon.svg' alt=''>"
              "breathd <span>ward</span></a>\n<a href='/help'>Help</a>\n");
    if (*exchange->staff.name) {
        html(out, "<a href='/password' title='Change your password'><bdi>%s</bdi></a>",
             exchange->staff.name);
        frame_begin_form(exchange, "/logout");
        html(out, "<button>Sign out</button></form>");
    }
    html(out, "</header>\n");
}

static void print_warnings(const struct exchange *exchange)
{
    html(exchange->out, "<p id='stale' class='banner' role='alert' hidden></p>\n"
                        "<noscript><p class='banner'>Without JavaScript this page does not refresh "
                        "itself. Reload it to see news.</p></noscript>\n"
                        "<div id='warnings' data-live>");
    troubles_print_banners(exchange);
    html(exchange->out, "</div>\n");
}

void frame_begin(struct exchange *exchange, const char *title, const char *refresh_path)
{
    FILE *out = exchange->out;
    html(out,
         "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
         "<meta name='viewport' content='width=device-width,initial-scale=1'>\n"
         "<title>%s - breathd ward</title>\n<link rel='icon' href='/icon.svg'>\n"
         "<link rel='stylesheet' href='/ward.css'>\n<script src='/ward.js' defer></script>\n"
         "<script src='/forms.js' defer></script>\n"
         "</head>\n<body",
         title);
    if (refresh_path)
        print_refresh(exchange, refresh_path);
    html(out, " data-account='%s'%s", exchange->staff.name,
         exchange->is_post && exchange->status >= HTTP_BAD_REQUEST ? " data-refused" : "");
    html(out, ">\n<a class='skip' href='#main'>Skip to the content</a>\n");
    html_define_signs(out);
    print_top_bar(exchange);
    if (refresh_path)
        print_warnings(exchange);
    html(out, "<main id='main'>\n");
}

void frame_end(struct exchange *exchange)
{
    frame_problem(exchange, TAKE(exchange->problem.text)); /* if its form is no longer there */
    html(exchange->out, "</main>\n<footer>%s</footer>\n</body>\n</html>\n", REPORT_CAUTION);
}

void frame_print_unsaved_note(struct exchange *exchange)
{
    const char *note = json_get_text(exchange->form, "note");
    if (*note)
        html(exchange->out,
             "<p>This note was not saved:</p><blockquote dir='auto'>%s</blockquote>\n", note);
}

void frame_error(struct exchange *exchange, int status, const char *title, const char *text)
{
    exchange->status = status;
    frame_begin(exchange, title, NULL);
    html(exchange->out, "<section class='card narrow'><h1>%s</h1><p>%s</p>", title, text);
    frame_print_unsaved_note(exchange);
    if (exchange->is_post && *exchange->page)
        html(exchange->out, "<p><a href='%s'>Back to the page</a></p>", exchange->page);
    html(exchange->out, "<p><a href='/'>Back to the start</a></p></section>\n");
    frame_end(exchange);
}

/* With autocomplete on, Back fills the form again with what has been saved. */
void frame_begin_form(struct exchange *exchange, const char *path)
{
    html(exchange->out,
         "<form method='post' action='%s' autocomplete='off'>"
         "<input type='hidden' name='csrf' value='%s'>"
         "<input type='hidden' name='once' value='%s'>",
         path, exchange->staff.csrf.text, token_random().text);
    if (strcmp(path, exchange->path) == 0)
        frame_problem_at(exchange, "");
}

void frame_search_form(struct exchange *exchange, const char *label)
{
    html(exchange->out,
         "<form role='search' method='post' action='/search'><input type='hidden' name='csrf' "
         "value='%s'><input type='search' name='q' value='%s' aria-label='%s' placeholder='%s' "
         "autocomplete='off'><button>Search</button></form>",
         exchange->staff.csrf.text, json_get_text(exchange->query, "q"), label, label);
}

void frame_problem(struct exchange *exchange, const char *problem)
{
    if (problem)
        html(exchange->out,
             "<p id='problem' class='problem' role='alert' tabindex='-1' autofocus>%s</p>\n",
             problem);
}

bool frame_has_problem_at(const struct exchange *exchange, const char *field)
{
    return exchange->problem.text && strcmp(exchange->problem.field, field) == 0;
}

void frame_problem_at(struct exchange *exchange, const char *field)
{
    if (frame_has_problem_at(exchange, field))
        frame_problem(exchange, TAKE(exchange->problem.text));
}

bool frame_load_patient(struct exchange *exchange, struct ward_record *record)
{
    const char *number = exchange->operand;
    if (strspn(number, "0123456789") != strlen(number) ||
        !records_load(exchange->db, strtoll(number, NULL, 10), record)) {
        frame_error(exchange, HTTP_NOT_FOUND, "No such patient",
                    "The record may have been erased.");
        return false;
    }
    if (record->joined_to && exchange->is_post)
        frame_error(exchange, HTTP_CONFLICT, "Nothing was done",
                    "This record has been joined to another. Open the patient's page again.");
    else if (record->joined_to)
        exchange_redirect(exchange,
                          frame_patient_path(record->joined_to, frame_action(exchange)).text);
    return !record->joined_to;
}

struct patient_path frame_patient_path(int64_t number, const char *action)
{
    struct patient_path path;
    snprintf(path.text, sizeof path.text, "/patients/%lld%s%s", (long long)number,
             *action ? "/" : "", action);
    return path;
}

const char *frame_action(const struct exchange *exchange)
{
    const char *last = strrchr(exchange->path, '/') + 1;
    return strcmp(last, exchange->operand) == 0 ? "" : last;
}

void frame_identity(FILE *out, const struct ward_record *record)
{
    if (*record->label && *record->identifier)
        html(out, "<bdi class='identifier'>%s</bdi> ", record->identifier);
    if (record->is_test_data)
        html(out, "<mark>Simulated</mark>");
}

int32_t frame_end_day(const struct exchange *exchange, int32_t latest_day)
{
    int32_t day;
    bool is_date = civil_parse_date(json_get_text(exchange->query, "end"), &day);
    return is_date && day > 0 && day < latest_day ? day : latest_day;
}

void frame_date_links(FILE *out, const char *path, int32_t end_day, int32_t latest_day)
{
    html(out, "<a id='earlier' href='%s?end=%s'>&larr; Earlier</a>", path,
         civil_date_text(end_day - REPORT_DAYS).text);
    if (end_day < latest_day)
        html(out, "<a id='later' href='%s?end=%s'>Later &rarr;</a>", path,
             civil_date_text(end_day + REPORT_DAYS).text);
}

void frame_list_address(const struct exchange *exchange, const char *name, const char *value)
{
    html(exchange->out, "%s?", exchange->path);
    for (size_t i = 0; i < COUNT_OF(PARAMETERS); i++)
        if (strcmp(PARAMETERS[i], name) != 0 && strcmp(PARAMETERS[i], "page") != 0)
            html_parameter(exchange->out, PARAMETERS[i],
                           json_get_text(exchange->query, PARAMETERS[i]));
    html_parameter(exchange->out, name, value);
}

struct page_range frame_page_range(const struct exchange *exchange, size_t total)
{
    size_t pages = total > 0 ? (total - 1) / PAGE_ROWS + 1 : 1;
    size_t page = strtoul(json_get_text(exchange->query, "page"), NULL, 10);
    size_t first = page < 1 ? 0 : ((page < pages ? page : pages) - 1) * PAGE_ROWS;
    return (struct page_range){first, first + PAGE_ROWS < total ? first + PAGE_ROWS : total, total};
}

static void print_page_link(const struct exchange *exchange, const char *id, size_t page,
                            const char *text)
{
    char number[24];
    snprintf(number, sizeof number, "%zu", page);
    html(exchange->out, "<a id='%s' class='button' href='", id);
    frame_list_address(exchange, "page", number);
    html(exchange->out, "'>%s</a>", text);
}

void frame_page_links(const struct exchange *exchange, struct page_range range)
{
    if (range.total <= PAGE_ROWS)
        return;
    size_t page = range.first / PAGE_ROWS + 1;
    html(exchange->out, "<nav class='pages' aria-label='Pages'>");
    if (page > 1)
        print_page_link(exchange, "previous", page - 1, "Previous");
    html(exchange->out, "<span>%zu to %zu of %zu</span>", range.first + 1, range.end, range.total);
    if (range.end < range.total)
        print_page_link(exchange, "next", page + 1, "Next");
    html(exchange->out, "</nav>\n");
}
