#include "ward/pages/monthly_audit.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "report/wording.h"
#include "ward/contact.h"
#include "ward/pages/frame.h"
#include "ward/store/monthly_audit.h"

enum {
    MAX_ROWS_ON_PAGE = 300 /* of each table; the files have them all */
};

static const double YEAR_DAYS = 365.25;

/* "2026-03" */
static struct civil_text month_key(int32_t day)
{
    struct civil_text key = civil_date_text(day);
    *strrchr(key.text, '-') = '\0';
    return key;
}

/* Logs the view. False, with the answer made, if the query names no month. */
static bool open_month(struct exchange *exchange, const char *what, struct audit_month *month)
{
    int32_t day = civil_local_day(exchange->now_s, NULL);
    char date[16];
    snprintf(date, sizeof date, "%.8s-01", json_get_text(exchange->query, "month"));
    if (*json_get_text(exchange->query, "month") && (!civil_parse_date(date, &day) || day <= 0)) {
        frame_error(exchange, HTTP_NOT_FOUND, "No such month", "Write it as 2026-03.");
        return false;
    }
    *month = audit_month_of(exchange->db, day,
                            exchange->now_s - (int64_t)exchange->settings->keep_days * DAY_S);
    struct civil_text key = month_key(day);
    struct audit_entry entry = exchange_entry(exchange, what, 0, key.text);
    audit_add_view(exchange->db, &entry);
    return true;
}

static double per_patient_year(const struct audit_totals *totals, int alerts)
{
    return totals->data_days > 0 ? alerts * YEAR_DAYS / totals->data_days : NAN;
}

static double action_percent(const struct alert_totals *kind)
{
    return kind->closed > 0 ? 100.0 * kind->acted_on / kind->closed : NAN;
}

struct cell_text {
    char text[160];
};

/* Empty for a value that is not known. */
static struct cell_text number_text(double value, enum audit_cell cell, bool is_csv)
{
    struct cell_text words = {""};
    if (isnan(value))
        return words;
    if (cell == CELL_YES_NO)
        WRITE(words.text, "%s", value > 0 ? "yes" : "no");
    else if (cell == CELL_TIME)
        WRITE(words.text, "%s",
              is_csv ? civil_time_text((int64_t)value).text
                     : words_for_moment((int64_t)value).text);
    else if (cell == CELL_DATE)
        WRITE(words.text, "%s",
              is_csv ? civil_date_text((int32_t)value).text : words_for_day((int32_t)value).text);
    else if (cell == CELL_MINUTES && !is_csv)
        WRITE(words.text, "%s", words_for_span(llround(value * MINUTE_S)).text);
    else
        WRITE(words.text, "%.10g", to_tenths(value));
    return words;
}

static struct cell_text read_cell(struct sql_rows *rows, enum audit_cell cell, bool is_csv)
{
    if (cell != CELL_TEXT && cell != CELL_OUTCOME)
        return number_text(sql_real(rows), cell, is_csv);
    struct cell_text words = {""};
    const char *text = sql_text(rows);
    if (cell == CELL_OUTCOME && !is_csv)
        text = *text ? choice_title(case_outcomes, text) : "Still open";
    text_copy(words.text, sizeof words.text, text);
    return words;
}

static void print_cell(FILE *out, struct cell_text cell, bool is_text)
{
    html(out, "<td class='%s'>%s</td>", is_text ? "text" : "", *cell.text ? cell.text : "–");
}

static void print_number(FILE *out, double value, enum audit_cell cell)
{
    print_cell(out, number_text(value, cell, false), false);
}

static void begin_table(FILE *out, const struct audit_month *month, const char *key,
                        const char *title)
{
    html(out,
         "<section id='%s' class='card'><div class='title'><h2>%s</h2>"
         "<a href='/audit/%s.csv?month=%s' aria-label='%s as CSV'>CSV</a></div>\n"
         "<div class='scroll' tabindex='0' role='region' aria-label='%s'><table><thead><tr>",
         key, title, key, month_key(month->first_day).text, title, title);
}

static void print_kinds(FILE *out, const struct audit_month *month,
                        const struct audit_totals *totals)
{
    begin_table(out, month, "summary", "Alerts by kind");
    html(out, "<th>Kind</th><th>Alerts</th><th>Per patient-year</th><th>Seen</th>"
              "<th>Median time</th><th>Contact</th><th>Median time</th><th>Closed</th>"
              "<th>Led to action, %%</th></tr></thead><tbody>\n");
    for (size_t i = 0; i < totals->kind_count; i++) {
        const struct alert_totals *kind = &totals->kinds[i];
        html(out, "<tr><th scope='row'>%s</th><td>%d</td>", kind->title, kind->alerts);
        print_number(out, per_patient_year(totals, kind->alerts), CELL_NUMBER);
        html(out, "<td>%d</td>", kind->seen);
        print_number(out, kind->median_seen_min, CELL_MINUTES);
        html(out, "<td>%d</td>", kind->reached);
        print_number(out, kind->median_reached_min, CELL_MINUTES);
        html(out, "<td>%d</td>", kind->closed);
        print_number(out, round(action_percent(kind)), CELL_NUMBER);
        html(out, "</tr>\n");
    }
    html(out,
         "</tbody></table></div><p class='pale'>An alert that got worse counts once. Action is "
         "any outcome but Nothing wrong, Other and Discharged, as a share of the closed ones. "
         "A patient-year is 365.25 days with data. Each median is only of the alerts that are "
         "counted "
         "to its left, so an alert that nobody saw or answered does not lengthen it."
         "</p></section>\n");
}

static bool is_text(const struct audit_column *column)
{
    return column->cell == CELL_TEXT || column->cell == CELL_OUTCOME;
}

static void print_row(FILE *out, const struct audit_table *table, struct sql_rows *rows)
{
    int64_t patient = sql_whole(rows);
    const char *identifier = sql_text(rows), *name = sql_text(rows);
    html(out, "<tr><th scope='row'><a href='%s'><bdi>%s</bdi></a>",
         frame_patient_path(patient, "").text,
         *name         ? name
         : *identifier ? identifier
                       : "No name");
    html(out, sql_whole(rows) ? " <mark>Simulated</mark></th>" : "</th>");
    for (const struct audit_column *column = table->columns; column->key; column++) {
        struct cell_text cell = read_cell(rows, column->cell, false);
        if (column->title)
            print_cell(out, cell, is_text(column));
    }
    html(out, "</tr>\n");
}

static void print_table(struct exchange *exchange, const struct audit_month *month,
                        enum audit_table_id id)
{
    FILE *out = exchange->out;
    const struct audit_table *table = &audit_tables[id];
    begin_table(out, month, table->key, table->title);
    html(out, "<th>Patient</th>");
    for (const struct audit_column *column = table->columns; column->key; column++)
        if (column->title)
            html(out, "<th class='%s'>%s</th>", is_text(column) ? "text" : "", column->title);
    html(out, "</tr></thead><tbody>\n");
    CLEANUP(sql_rows_finish) struct sql_rows rows = audit_query(exchange->db, month, id);
    int count = 0;
    while (sql_next_row(&rows) && ++count <= MAX_ROWS_ON_PAGE)
        print_row(out, table, &rows);
    html(out, "</tbody></table></div>");
    if (count == 0)
        html(out, "<p>None were recorded.</p>");
    if (count > MAX_ROWS_ON_PAGE)
        html(out, "<p>These are the first %d. The CSV file has them all.</p>", MAX_ROWS_ON_PAGE);
    html(out, "<p class='pale'>%s</p></section>\n", table->method);
}

static void print_headlines(FILE *out, const struct audit_totals *totals)
{
    const struct alert_totals *all = &totals->kinds[totals->kind_count - 1];
    html(out,
         "<dl class='totals card'><div><dt>Closed alerts that led to action</dt>"
         "<dd><b>%d</b> of %d, with %d still open</dd></div>"
         "<div><dt>Admissions with an alert in the week before</dt>"
         "<dd><b>%d</b> of %d, and %d without",
         all->acted_on, all->closed, all->alerts - all->closed, totals->admissions_with_alert,
         totals->admissions, totals->admissions - totals->admissions_with_alert);
    if (totals->admissions_with_alert_that_day > 0)
        html(out, ". For %d it came only on the day itself",
             totals->admissions_with_alert_that_day);
    html(out, "</dd></div><div><dt>Days with data, of %d patient%s</dt><dd><b>%.0f</b>",
         totals->patients, totals->patients == 1 ? "" : "s", totals->data_days);
    if (!isnan(totals->staff_min))
        html(out, ", and %.0f min of staff time", totals->staff_min);
    html(out, "</dd></div></dl>\n");
}

static void print_heading(struct exchange *exchange, const struct audit_month *month,
                          const struct audit_totals *totals)
{
    FILE *out = exchange->out;
    bool is_over = civil_local_day(exchange->now_s, NULL) >= month->end_day;
    html(out,
         "<nav class='tools'><a href='/patients'>&larr; All patients</a>"
         "<a id='earlier' href='/audit?month=%s'>&larr; Earlier</a>",
         month_key(month->first_day - 1).text);
    if (is_over)
        html(out, "<a id='later' href='/audit?month=%s'>Later &rarr;</a>",
             month_key(month->end_day).text);
    html(out,
         "<button class='print' hidden>Print</button></nav>\n"
         "<div class='name'><h1>Audit of%s%s</h1>",
         strchr(wording_date(month->first_day).text, ' '), is_over ? "" : ", so far");
    if (totals->has_test_data)
        html(out, "<mark>Includes simulated patients</mark>");
    html(out, "</div>\n");
    if (month->counted_s > civil_local_time(month->first_day, 0))
        html(out,
             "<p class='problem'>The ward has its cases from %s on. Nothing earlier is "
             "counted.</p>\n",
             wording_date(civil_local_day(month->counted_s, NULL)).text);
}

void monthly_audit_page(struct exchange *exchange)
{
    struct audit_month month;
    if (!open_month(exchange, "viewed_audit", &month))
        return;
    CLEANUP(audit_totals_finish) struct audit_totals totals = audit_totals_of(exchange->db, &month);
    frame_begin(exchange, "Monthly audit", NULL);
    print_heading(exchange, &month, &totals);
    html(exchange->out, "<div class='audit'>");
    print_headlines(exchange->out, &totals);
    print_kinds(exchange->out, &month, &totals);
    for (enum audit_table_id id = 0; id < AUDIT_TABLES; id++)
        print_table(exchange, &month, id);
    html(exchange->out, "</div>\n");
    frame_end(exchange);
}

static void write_summary(struct exchange *exchange, const struct audit_month *month)
{
    FILE *out = exchange->out;
    CLEANUP(audit_totals_finish) struct audit_totals totals = audit_totals_of(exchange->db, month);
    fputs("kind,simulated,alerts,per_patient_year,seen,median_seen_after_min,contact,"
          "median_contact_after_min,closed,led_to_action,led_to_action_percent,days_with_data,"
          "admissions,admissions_with_alert,admissions_with_alert_only_that_day,staff_min\r\n",
          out);
    for (size_t i = 0; i < totals.kind_count; i++) {
        const struct alert_totals *kind = &totals.kinds[i];
        const double of_kind[] = {kind->alerts,        per_patient_year(&totals, kind->alerts),
                                  kind->seen,          kind->median_seen_min,
                                  kind->reached,       kind->median_reached_min,
                                  kind->closed,        kind->acted_on,
                                  action_percent(kind)};
        const double of_all[] = {totals.data_days, totals.admissions, totals.admissions_with_alert,
                                 totals.admissions_with_alert_that_day, totals.staff_min};
        text_print_csv(out, kind->title);
        fputs(totals.has_test_data ? ",yes" : ",no", out);
        for (size_t j = 0; j < COUNT_OF(of_kind); j++)
            fprintf(out, ",%s", number_text(of_kind[j], CELL_NUMBER, true).text);
        for (size_t j = 0; j < COUNT_OF(of_all); j++)
            fprintf(
                out, ",%s",
                number_text(i + 1 == totals.kind_count ? of_all[j] : NAN, CELL_NUMBER, true).text);
        fputs("\r\n", out);
    }
}

static void write_table(struct exchange *exchange, const struct audit_month *month,
                        enum audit_table_id id)
{
    FILE *out = exchange->out;
    fputs("patient,patient_id,label,simulated", out);
    for (const struct audit_column *column = audit_tables[id].columns; column->key; column++)
        fprintf(out, ",%s", column->key);
    fputs("\r\n", out);
    CLEANUP(sql_rows_finish) struct sql_rows rows = audit_query(exchange->db, month, id);
    while (sql_next_row(&rows)) {
        fprintf(out, "%lld,", (long long)sql_whole(&rows));
        text_print_csv(out, sql_text(&rows));
        fputc(',', out);
        text_print_csv(out, sql_text(&rows));
        fputs(sql_whole(&rows) ? ",yes" : ",no", out);
        for (const struct audit_column *column = audit_tables[id].columns; column->key; column++) {
            fputc(',', out);
            text_print_csv(out, read_cell(&rows, column->cell, true).text);
        }
        fputs("\r\n", out);
    }
}

void monthly_audit_csv(struct exchange *exchange)
{
    static const char *const files[] = {[AUDIT_ALERTS] = "alerts.csv",
                                        [AUDIT_ADMISSIONS] = "admissions.csv",
                                        [AUDIT_PATIENTS] = "patients.csv",
                                        [AUDIT_TABLES] = "summary.csv",
                                        NULL};
    int id = text_choice(exchange->operand, files);
    struct audit_month month;
    if (id < 0) {
        frame_error(exchange, HTTP_NOT_FOUND, "No such page", "Check the address.");
    } else if (open_month(exchange, "saved_audit", &month)) {
        char name[48];
        snprintf(name, sizeof name, "audit-%.8s-%s", month_key(month.first_day).text, files[id]);
        exchange_begin_csv(exchange, name);
        if (id == AUDIT_TABLES)
            write_summary(exchange, &month);
        else
            write_table(exchange, &month, id);
    }
}
