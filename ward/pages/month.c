#include "ward/pages/month.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "report/daily.h"
#include "report/wording.h"
#include "ward/pages/charts.h"
#include "ward/pages/findings.h"
#include "ward/pages/frame.h"
#include "ward/store/pauses.h"
#include "ward/store/stretches.h"

/* Half a second, for a sum of slots that comes out just under a whole number. */
static const double SUM_ERROR_H = 0.5 / HOUR_S;

struct month_day {
    double use_h;    /* NAN if nothing is known */
    bool is_partial; /* much of the day was not observed, so the use was at least that */
    struct day_hours due;
    double rate_bpm[SLOT_KINDS];
    double values[SIGNAL_COUNT];
    bool is_monitored;
    bool is_paused; /* so it is left out of adherence */
    bool has_data;  /* a rate, or some use */
};

struct month {
    int32_t first_day, last_day;
    struct month_day days[REPORT_DAYS];
    int monitored_days, days_with_data, whole_days, paused_days;
    int judged_days, days_as_prescribed,
        days_not_known; /* of those with hours due, or with no news */
    double mean_use_h;  /* over the whole days; NAN if there are none */
};

static struct month_day day_of(const struct daily *daily, size_t i)
{
    struct month_day day = {daily_values(daily, DAILY_NIGHT_H)[i]};
    if (!daily_has(daily, DAILY_NIGHT_H)) { /* PAP is counted by the night */
        double partial_h = daily_values(daily, DAILY_PARTIAL_USE_H)[i];
        day.is_partial = !isnan(partial_h);
        day.use_h = fmax(partial_h, fmax(daily_values(daily, DAILY_USE_H)[i],
                                         daily_values(daily, DAILY_LOW_USE_H)[i]));
    }
    day.has_data = day.use_h > 0;
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        day.rate_bpm[kind] = daily_values(daily, DAILY_RATE_BPM + kind)[i];
        day.has_data |= !isnan(day.rate_bpm[kind]);
    }
    for (int id = 0; id < SIGNAL_COUNT; id++)
        day.values[id] = daily_values(daily, daily_signal(id))[i];
    return day;
}

/* "yes", "no", or "" where it is not known. */
static const char *as_prescribed(const struct month_day *day)
{
    if (!(day->due.hours > 0) || isnan(day->use_h) || day->is_paused)
        return "";
    if (day->use_h + SUM_ERROR_H >= day->due.hours)
        return "yes";
    return day->is_partial ? "" : "no";
}

/* To a tenth, unless that would show a day that fell short as having its hours. */
static double shown_use_h(const struct month_day *day)
{
    bool would_meet =
        to_tenths(day->use_h) >= day->due.hours && day->use_h + SUM_ERROR_H < day->due.hours;
    return would_meet ? fmin(round(day->use_h * 100) / 100, day->due.hours - 0.01)
                      : to_tenths(day->use_h);
}

static struct month month_of(struct store *db, int64_t person, const struct patient_days *days)
{
    struct month month = {days->timeline.first_day, days->timeline.last_day};
    CLEANUP(daily_finish) struct daily daily = daily_of(&days->report);
    double total_h = 0;
    for (size_t i = 0; i < REPORT_DAYS; i++) {
        struct month_day day = day_of(&daily, i);
        day.due = days->hours[i];
        day.is_paused = pauses_cover(db, person, month.first_day + (int32_t)i);
        day.is_monitored =
            day.has_data || stretches_cover(db, person, month.first_day + (int32_t)i);
        month.days[i] = day;
        if (!day.is_monitored)
            continue;
        month.monitored_days++;
        if ((day.due.hours > 0 || isnan(day.use_h)) && !day.is_paused) {
            month.judged_days++;
            month.days_not_known += !*as_prescribed(&day);
        }
        month.paused_days += day.is_paused;
        month.days_with_data += day.has_data;
        month.days_as_prescribed += *as_prescribed(&day) == 'y';
        if (!isnan(day.use_h) && !day.is_partial && !day.is_paused) {
            month.whole_days++;
            total_h += day.use_h;
        }
    }
    month.mean_use_h = month.whole_days ? total_h / month.whole_days : NAN;
    return month;
}

static int32_t yesterday(const struct exchange *exchange)
{
    return civil_local_day(exchange->now_s, NULL) - 1;
}

/* "the prescribed 15 h" or "the default 15 h". Empty if no day has hours. */
static struct words words_for_hours_due(const struct month *month)
{
    struct words words = {""};
    for (const struct month_day *day = month->days; day < month->days + REPORT_DAYS; day++) {
        struct words of_day = {""};
        if (!(day->due.hours > 0) || !day->is_monitored)
            continue;
        WRITE(of_day.text, "the %s %g h", day->due.is_default ? "default" : "prescribed",
              day->due.hours);
        if (*words.text && strcmp(words.text, of_day.text) != 0)
            return (struct words){"the hours due on that day"};
        words = of_day;
    }
    return words;
}

static void print_totals(FILE *out, const struct month *month)
{
    html(out,
         "<dl class='totals'><div><dt>Days with data</dt><dd><b>%d</b> of %d monitored</dd></div>",
         month->days_with_data, month->monitored_days);
    if (month->whole_days)
        html(
            out,
            "<div><dt>Use, over the %d day%s fully observed</dt><dd><b>%.1f</b> h a day</dd></div>",
            month->whole_days, month->whole_days == 1 ? "" : "s", month->mean_use_h);
    else
        html(out, "<div><dt>Use</dt><dd>Not known</dd></div>");
    struct words due = words_for_hours_due(month);
    struct words not_known = {""};
    if (month->days_not_known > 0)
        WRITE(not_known.text, ", and %d not known", month->days_not_known);
    if (*due.text)
        html(out, "<div><dt>Days with %s</dt><dd><b>%d</b> of %d%s</dd></div>", due.text,
             month->days_as_prescribed, month->judged_days, not_known.text);
    else
        html(out, "<div><dt>Prescribed hours</dt><dd>None were due on these days</dd></div>");
    html(out, "</dl>\n");
    if (month->paused_days > 0)
        html(out, "<p class='pale'>Days in hospital or on holiday, left out of the use: %d.</p>\n",
             month->paused_days);
}

void month_print_totals(struct exchange *exchange, const struct ward_record *record)
{
    CLEANUP(patient_days_finish) struct patient_days days;
    patient_days_init(&days, exchange->db, record, yesterday(exchange));
    struct month month = month_of(exchange->db, record->number, &days);
    print_totals(exchange->out, &month);
}

void month_print_card(struct exchange *exchange, const struct ward_record *record)
{
    html(exchange->out,
         "<section id='month' class='card' data-live><div class='title'><h2>The last %d days</h2>"
         "<a id='letter' href='/patients/%lld/letter'>Letter for the GP</a>"
         "<a id='summary' href='/patients/%lld/summary'>Summary to print</a>"
         "<a id='csv' href='/patients/%lld/summary.csv'>CSV</a></div>\n",
         REPORT_DAYS, (long long)record->number, (long long)record->number,
         (long long)record->number);
    month_print_totals(exchange, record);
    html(exchange->out, "</section>\n");
}

static void print_day(FILE *out, const struct month *month, int index)
{
    const struct month_day *day = &month->days[index];
    html(out, "<tr><th scope='row'>%s</th><td>%s</td><td>",
         words_for_day(month->first_day + index).text, day->has_data ? "yes" : "no");
    if (isnan(day->use_h))
        html(out, "not known");
    else
        html(out, shown_use_h(day) == to_tenths(day->use_h) ? "%s%.1f" : "%s%.2f",
             day->is_partial ? "at least " : "", shown_use_h(day));
    if (day->due.hours > 0)
        html(out, "</td><td>%g%s", day->due.hours, day->due.is_default ? " (default)" : "");
    else
        html(out, "</td><td>–");
    const char *met = as_prescribed(day);
    html(out, "</td><td class='met-%s'>%s</td>", met, day->is_paused ? "paused" : *met ? met : "–");
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        if (isnan(day->rate_bpm[kind]))
            html(out, "<td>–</td>");
        else
            html(out, "<td>%.1f</td>", day->rate_bpm[kind]);
    }
    html(out, "</tr>\n");
}

static void print_table(FILE *out, const struct month *month)
{
    html(out, "<div class='scroll' tabindex='0' role='region' aria-label='Each day'><table><thead>"
              "<tr><th>Date</th><th>Data</th><th>Use, h</th><th>Due, h</th><th>As prescribed</th>");
    for (int kind = 0; kind < SLOT_KINDS; kind++)
        html(out, "<th>%s, /min</th>", slot_titles[kind]);
    html(out, "</tr></thead><tbody>\n");
    for (int i = 0; i < REPORT_DAYS; i++)
        if (month->days[i].is_monitored)
            print_day(out, month, i);
    html(out, "</tbody></table></div>\n<p class='pale'>Days with no gateway are left out. A day "
              "has data if a breathing rate or some "
              "use was measured. Each day is compared with the prescription of that day.</p>\n");
}

/* Loads the days that the query asks for, and logs that. */
static void open_days(struct exchange *exchange, const struct ward_record *record, const char *what,
                      struct patient_days *days)
{
    int32_t last_day = frame_end_day(exchange, yesterday(exchange));
    struct civil_text date = civil_date_text(last_day);
    struct audit_entry entry = exchange_entry(exchange, what, record->number, date.text);
    audit_add_view(exchange->db, &entry);
    patient_days_init(days, exchange->db, record, last_day);
}

void month_page(struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct ward_record record;
    if (!frame_load_patient(exchange, &record))
        return;
    CLEANUP(patient_days_finish) struct patient_days days;
    open_days(exchange, &record, "viewed_summary", &days);
    struct month month = month_of(exchange->db, record.number, &days);

    frame_begin(exchange, "30-day summary", NULL);
    html(out, "<nav class='tools'><a href='/patients/%lld'>&larr; The patient's page</a>",
         (long long)record.number);
    frame_date_links(out, exchange->path, month.last_day, yesterday(exchange));
    html(out,
         "<a class='button' href='/patients/%lld/summary.csv?end=%s'>Save as CSV</a>"
         "<button class='print primary' hidden>Print</button></nav>\n"
         "<section class='card sheet'><div class='name'><h1><bdi>%s</bdi></h1>",
         (long long)record.number, civil_date_text(month.last_day).text, record_name(&record));
    frame_identity(out, &record);
    html(out, "</div><p>%d-day summary, %s to %s. <span class='pale'>Gateway %s.</span></p>\n",
         REPORT_DAYS, wording_date(month.first_day).text, wording_date(month.last_day).text,
         record.gateway);
    findings_print_for_paper(exchange, &record);
    print_totals(out, &month);
    charts_print_use(out, &days);
    print_table(out, &month);
    html(out, "</section>\n");
    frame_end(exchange);
}

static void print_cell(FILE *out, double value)
{
    fputc(',', out);
    if (!isnan(value))
        fprintf(out, "%g", value);
}

void month_csv(struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct ward_record record;
    if (!frame_load_patient(exchange, &record))
        return;
    CLEANUP(patient_days_finish) struct patient_days days;
    open_days(exchange, &record, "saved_csv", &days);
    struct month month = month_of(exchange->db, record.number, &days);

    char name[64];
    snprintf(name, sizeof name, "patient-%lld-%s.csv", (long long)record.number,
             civil_date_text(month.last_day).text);
    exchange_begin_csv(exchange, name);
    fputs("patient_id,label,simulated,date,has_data,use_h,use_at_least_h,prescribed_h,"
          "as_prescribed,night_bpm,day_bpm,evening_bpm",
          out);
    for (int id = 0; id < SIGNAL_COUNT; id++)
        fprintf(out, ",%s", signal_catalogue[id].key);
    fputs(",prescribed_h_is_default,paused,monitored\r\n", out);
    for (int i = 0; i < REPORT_DAYS; i++) {
        const struct month_day *day = &month.days[i];
        text_print_csv(out, record.identifier);
        fputc(',', out);
        text_print_csv(out, record.label);
        fprintf(out, ",%s,%s,%s", record.is_test_data ? "yes" : "no",
                civil_date_text(month.first_day + i).text, day->has_data ? "yes" : "no");
        print_cell(out, day->is_partial ? NAN : shown_use_h(day));
        print_cell(out, day->is_partial ? shown_use_h(day) : NAN);
        print_cell(out, day->due.hours > 0 ? day->due.hours : NAN);
        fprintf(out, ",%s", as_prescribed(day));
        for (int kind = 0; kind < SLOT_KINDS; kind++)
            print_cell(out, day->rate_bpm[kind]);
        for (int id = 0; id < SIGNAL_COUNT; id++) {
            fputc(',', out);
            if (!isnan(day->values[id]))
                fprintf(out, "%.*f", signal_catalogue[id].decimals, day->values[id]);
        }
        fprintf(out, ",%s", !(day->due.hours > 0) ? "" : day->due.is_default ? "yes" : "no");
        fprintf(out, ",%s,%s\r\n", day->is_paused ? "yes" : "no", day->is_monitored ? "yes" : "no");
    }
}
