#include "recording/history/columns.h"

#include <string.h>

#include "base/text.h"
#include "recording/history/fit.h"
#include "recording/scores.h"

enum {
    UNDECIDED = -2,
    LIST_SIZE = 480,
};

_Static_assert((int)CSV_MAX_COLUMNS <= RECORDING_MAX_CHANNELS, "each column has a score");

const enum signal_id history_signal_ids[HISTORY_SIGNALS] = {SIGNAL_SPO2, SIGNAL_PULSE,
                                                            SIGNAL_OXIMETRY_HOURS};

struct column_search {
    struct history_columns *columns;
    struct sheet_sample sample;
};

static bool is_used(const struct history_columns *columns, int column)
{
    for (size_t i = 0; i < columns->rate_count; i++)
        if (columns->rates[i].column == column)
            return true;
    for (size_t i = 0; i < HISTORY_SIGNALS; i++)
        if (columns->signals[i] == column)
            return true;
    return column == columns->patient[0] || column == columns->patient[1] ||
           column == columns->date || column == columns->time || column == columns->slot ||
           column == columns->birth || column == columns->am_or_pm || column == columns->zone ||
           (column == columns->measure && columns->has_measures);
}

static size_t count_named(const struct csv *csv, const char *name)
{
    size_t count = 0;
    for (size_t c = 0; c < csv->layout.width; c++)
        count += label_equals(csv_name(csv, c), name);
    return count;
}

static void add_to_list(char list[LIST_SIZE], const struct csv *csv, size_t column)
{
    if (strlen(list) >= LIST_SIZE - 2 * LABEL_SIZE) {
        text_append(list, LIST_SIZE, "%s", strstr(list, " and more") ? "" : " and more");
        return;
    }
    text_append(list, LIST_SIZE, "%s'%s'", list[0] ? ", " : "", csv_name(csv, column));
    if (count_named(csv, csv_name(csv, column)) > 1)
        text_append(list, LIST_SIZE, " (column %zu)", column + 1);
}

/* A column that is already in use scores 0. */
static struct scores score_columns(const struct column_search *search, column_fit *fit)
{
    struct scores scores = {0};
    for (size_t c = 0; c < search->sample.csv->layout.width; c++)
        scores_set(&scores, c, is_used(search->columns, (int)c) ? 0 : fit(&search->sample, c));
    return scores;
}

/* Gives an undecided role the free columns that fit it best. Fails if more than `most` tie. */
static bool choose(const struct column_search *search, column_fit *fit, const char *role,
                   int *chosen, size_t most, struct error *error)
{
    if (*chosen != UNDECIDED)
        return true;
    struct scores scores = score_columns(search, fit);
    char list[LIST_SIZE] = "";
    *chosen = -1;
    for (size_t c = 0, count = 0; count < scores.best_count; c++) {
        if (scores.of[c] != scores.best)
            continue;
        add_to_list(list, search->sample.csv, c);
        if (count++ < most)
            chosen[count - 1] = (int)c;
    }
    return scores.best_count <= most ||
           FAIL(error, "the %s could be in any of %s; choose with --%s-column", role, list, role);
}

static void add_slot_rate(struct history_columns *columns, int column, struct day_part part)
{
    if (columns->rate_count < MAX_RATE_COLUMNS)
        columns->rates[columns->rate_count++] = (struct rate_column){column, part};
    columns->by_column = true;
}

static void find_slot_rates(const struct column_search *search)
{
    struct scores scores = score_columns(search, fit_slot_rate);
    /* Beside a column of rates, "Day" counts the days and "Night" is something else. */
    bool has_rate = score_columns(search, fit_rate).best > 0;
    for (size_t c = 0; c < search->sample.csv->layout.width && scores.best > 0; c++) {
        const char *label = csv_name(search->sample.csv, c);
        struct day_part part;
        bool is_slot_rate = scores.best_count > 1 ? scores.best > 1 || !has_rate
                                                  : !has_rate && !label_equals(label, "day");
        if (is_slot_rate && scores.of[c] == scores.best &&
            day_part_read(label, true, search->sample.settings, &part))
            add_slot_rate(search->columns, (int)c, part);
    }
}

static bool take_option(const struct csv *csv, const char *given, const char *role, int *column,
                        struct error *error)
{
    *column = given ? csv_find_given(csv, given) : UNDECIDED;
    if (given && count_named(csv, given) > 1)
        return FAIL(error, "several columns are named '%s'; give --%s-column a number", given,
                    role);
    if (*column != -1 || strcasecmp(given, "none") == 0)
        return true;
    char list[LIST_SIZE] = "";
    for (size_t c = 0; c < csv->layout.width; c++)
        add_to_list(list, csv, c);
    return FAIL(error, "there is no column '%s' for --%s-column; there are %s", given, role, list);
}

static bool take_options(struct history_columns *columns, const struct csv *csv,
                         const struct column_options *options, int *rate, struct error *error)
{
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        int column;
        if (!take_option(csv, options->slot_rates[kind], slot_names[kind], &column, error))
            return false;
        if (column >= 0)
            add_slot_rate(columns, column, (struct day_part){kind, 0});
    }
    if (!take_option(csv, options->rate, "rate", rate, error))
        return false;
    if (*rate >= 0 && columns->by_column)
        return FAIL(error, "give either --rate-column or a column for each slot");
    if (*rate >= 0)
        columns->rates[columns->rate_count++].column = *rate;
    return take_option(csv, options->measure, "measure", &columns->measure, error) &&
           take_option(csv, options->patient, "patient", columns->patient, error) &&
           take_option(csv, options->date, "date", &columns->date, error) &&
           take_option(csv, options->time, "time", &columns->time, error) &&
           take_option(csv, options->slot, "slot", &columns->slot, error);
}

/* With no header, the last of two or three columns is the rate. */
static void guess_by_position(struct history_columns *columns, const struct csv *csv, int *rate)
{
    int count = (int)csv->layout.width;
    if (count != 2 && count != 3)
        return;
    if (*rate == UNDECIDED && !is_used(columns, count - 1))
        *rate = count - 1;
    if (columns->date == UNDECIDED && !is_used(columns, 0))
        columns->date = 0;
    int *middle = csv->layout.columns[1].kind == COLUMN_TIME ? &columns->time : &columns->slot;
    if (count == 3 && *middle == UNDECIDED && !is_used(columns, 1))
        *middle = 1;
}

static bool find_rates(const struct column_search *search, int rate, struct error *error)
{
    struct history_columns *columns = search->columns;
    if (columns->rate_count == 0 && rate == UNDECIDED && columns->slot < 0)
        find_slot_rates(search);
    if (columns->rate_count > 0)
        return true;
    if (!choose(search, fit_rate, "rate", &rate, 1, error))
        return false;
    if (rate < 0 && columns->measure >= 0)
        rate = csv_find(search->sample.csv, NAMES("value", "qty", "reading", "result"));
    columns->rates[0].column = rate;
    columns->rate_count = rate >= 0;
    return true;
}

/* Last, so that they take no column from another role. A pulse counts only beside an SpO2. */
static bool find_signals(const struct column_search *search, const struct column_options *options,
                         struct error *error)
{
    static const char *const roles[HISTORY_SIGNALS] = {"spo2", "pulse"};
    static column_fit *const fits[HISTORY_SIGNALS] = {fit_spo2, fit_pulse};
    struct history_columns *columns = search->columns;
    bool has_row_per_reading = !columns->by_column && !columns->has_measures;
    for (enum history_signal signal = 0; signal < HISTORY_OXIMETRY_HOURS; signal++) {
        int column;
        if (!take_option(search->sample.csv, options->signals[signal], roles[signal], &column,
                         error))
            return false;
        if (column >= 0 && !has_row_per_reading)
            return FAIL(error, "--%s-column needs a row for each slot or reading", roles[signal]);
        if (has_row_per_reading &&
            (signal == HISTORY_SPO2 || columns->signals[HISTORY_SPO2] >= 0) &&
            !choose(search, fits[signal], roles[signal], &column, 1, &columns->signal_tie))
            column = -1;
        columns->signals[signal] = column < 0 || is_used(columns, column) ? -1 : column;
    }
    if (columns->signals[HISTORY_SPO2] >= 0)
        columns->signals[HISTORY_OXIMETRY_HOURS] =
            csv_find(search->sample.csv, NAMES("oximetry h"));
    return true;
}

static bool check_found(const struct history_columns *columns, const struct csv *csv,
                        struct error *error)
{
    char list[LIST_SIZE] = "";
    for (size_t c = 0; c < csv->layout.width; c++)
        if (!is_used(columns, (int)c))
            add_to_list(list, csv, c);
    bool has_rate = columns->rate_count > 0;
    if (has_rate && (columns->date >= 0 || (columns->time >= 0 && !columns->by_column)))
        return true;
    const char *lacking = has_rate ? "date or time" : "rate_bpm";
    if (!list[0])
        return FAIL(error, "no %s column; a history needs a date and a breathing rate", lacking);
    return FAIL(error, "no %s column; if it is one of %s, name it with %s", lacking, list,
                has_rate ? "--date-column" : "--rate-column; it must hold breaths a minute");
}

static void choose_layout(const struct column_search *search)
{
    struct history_columns *columns = search->columns;
    if (columns->time >= 0 && columns->slot >= 0 &&
        holds_am_and_pm(&search->sample, (size_t)columns->slot)) {
        columns->am_or_pm = columns->slot;
        columns->slot = -1;
    }
    if (columns->by_column || (columns->date >= 0 && columns->slot >= 0)) {
        columns->layout = LAYOUT_SLOTS;
        columns->time = -1;
        return;
    }
    columns->layout = columns->time >= 0 ? LAYOUT_PHASES : LAYOUT_DAYS;
    columns->slot = -1;
}

static void find_zone(const struct column_search *search)
{
    struct history_columns *columns = search->columns;
    const struct csv_column *about = search->sample.csv->layout.columns;
    int time = columns->time >= 0 ? columns->time : columns->date;
    struct scores scores = score_columns(search, fit_zone);
    if (scores.best > 0 && about[time].kind != COLUMN_DATE && !about[time].names_zone &&
        !(columns->date >= 0 && about[columns->date].names_zone))
        columns->zone = scores.first_best;
}

bool history_columns_find(struct history_columns *columns, struct csv *csv,
                          const struct column_options *options,
                          const struct slot_settings *settings, struct error *error)
{
    const struct column_search search = {columns, {csv, settings}};
    int rate;
    *columns = (struct history_columns){
        .patient = {-1, -1}, .birth = -1, .am_or_pm = -1, .zone = -1, .signals = {-1, -1, -1}};
    if (!take_options(columns, csv, options, &rate, error))
        return false;
    if (!csv->layout.has_header)
        guess_by_position(columns, csv, &rate);
    /* Where no column is named as the rate, a column of values may hold several measures. */
    if (!options->measure && (score_columns(&search, fit_rate).best > FIT_ANY_RATE ||
                              (rate >= 0 && fit_rate(&search.sample, (size_t)rate) > FIT_ANY_RATE)))
        columns->measure = -1;
    if (!choose(&search, fit_measure, "measure", &columns->measure, 1, error))
        return false;
    columns->has_measures =
        columns->measure >= 0 &&
        (options->measure ||
         fit_measure(&search.sample, (size_t)columns->measure) >= FIT_MEASURE_SEEN);
    if (!choose(&search, fit_patient, "patient", columns->patient, MAX_NAME_COLUMNS, error) ||
        !choose(&search, fit_slot, "slot", &columns->slot, 1, error) ||
        !choose(&search, fit_time, "time", &columns->time, 1, error) ||
        !choose(&search, fit_date, "date", &columns->date, 1, error) ||
        !find_rates(&search, rate, error))
        return false;
    /* Two patients may share a name, but not a number. */
    if (!options->patient &&
        (columns->patient[0] < 0 ||
         fit_patient(&search.sample, (size_t)columns->patient[0]) < FIT_PATIENT_NUMBER))
        columns->birth = csv_find(csv, NAMES("dob", "date of birth", "birth date", "born"));
    /* Beside a slot, the date of a timestamp is enough. */
    if (columns->date < 0 && (columns->slot >= 0 || columns->by_column) && columns->time >= 0 &&
        csv->layout.columns[columns->time].kind == COLUMN_TIME)
        columns->date = columns->time;
    if (!check_found(columns, csv, error) || !find_signals(&search, options, error))
        return false;
    choose_layout(&search);
    find_zone(&search);
    return true;
}

bool history_columns_describe(const struct history_columns *columns, const struct csv *csv,
                              char *text, size_t size)
{
    char rates[LIST_SIZE] = "", ignored[LIST_SIZE] = "";
    for (size_t i = 0; i < columns->rate_count; i++)
        add_to_list(rates, csv, (size_t)columns->rates[i].column);
    for (size_t c = 0; c < csv->layout.width; c++) {
        bool is_blank =
            csv->layout.columns[c].kind == COLUMN_EMPTY && !csv->layout.columns[c].named;
        if (!is_used(columns, (int)c) && !is_blank)
            add_to_list(ignored, csv, c);
    }
    snprintf(text, size, "the rate is read from %s", rates);
    const struct {
        const char *role;
        int column;
    } roles[] = {{"date", columns->date == columns->time ? -1 : columns->date},
                 {"time", columns->time},
                 {"zone", columns->zone},
                 {"slot", columns->slot},
                 {"patient", columns->patient[0]},
                 {"measure", columns->has_measures ? columns->measure : -1},
                 {"SpO2", columns->signals[HISTORY_SPO2]},
                 {"pulse", columns->signals[HISTORY_PULSE]}};
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (roles[i].column >= 0)
            text_append(text, size, ", the %s from '%s'", roles[i].role,
                        csv_name(csv, (size_t)roles[i].column));
    if (ignored[0])
        text_append(text, size, ", and these columns are ignored: %s%s", ignored,
                    columns->patient[0] < 0 ? "; if one tells patients apart, give --patient-column"
                                            : "");
    return ignored[0];
}
