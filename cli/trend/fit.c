#include "cli/trend/fit.h"

#include "cli/trend/names.h"
#include "recording/label.h"

enum {
    LOOK_ROWS = 400
};

/* Later than any time, and small enough for a date. */
static const double MOST_VALUE = 1e11;

/* What the first cells of a column are like. */
struct first_cells {
    size_t known, day_parts, halves;
    size_t rising;    /* numbers above the one before */
    size_t same_date; /* times on the date of the one before, that differ from it */
};

static struct first_cells look_at(const struct sheet_sample *sample, size_t column)
{
    struct csv *csv = sample->csv;
    struct first_cells cells = {0};
    struct error ignored;
    double last = 0;
    csv_rewind(csv, true);
    while (cells.known < LOOK_ROWS && csv_next(csv, &ignored) == CSV_ROW) {
        if (csv_is_unknown(csv, column))
            continue;
        struct day_part part;
        double value = 0;
        cells.known++;
        cells.halves +=
            label_equals(csv_text(csv, column), "am") || label_equals(csv_text(csv, column), "pm");
        cells.day_parts += names_day_part(csv_text(csv, column), false, sample->settings, &part);
        if (csv_number(csv, column, &value, &ignored))
            cells.rising += value > last;
        if (csv_time(csv, column, &value, &ignored))
            cells.same_date += value != last && civil_local_day((int64_t)value, NULL) ==
                                                    civil_local_day((int64_t)last, NULL);
        last = value > 0 && value < MOST_VALUE ? value : 0;
    }
    csv_rewind(csv, false);
    return cells;
}

int fit_patient(const struct sheet_sample *sample, size_t column)
{
    int fit = names_fit_patient(csv_name(sample->csv, column));
    if (fit != FIT_PATIENT_ID)
        return fit;
    struct first_cells cells = look_at(sample, column);
    bool numbers_rows = cells.rising + 1 >= cells.known;
    return numbers_rows ? 0 : fit;
}

int fit_slot(const struct sheet_sample *sample, size_t column)
{
    if (label_equals(csv_name(sample->csv, column), "slot"))
        return 2;
    if (csv_kind(sample->csv, column) != COLUMN_TEXT)
        return 0;
    struct first_cells cells = look_at(sample, column);
    return 2 * cells.day_parts > cells.known;
}

int fit_time(const struct sheet_sample *sample, size_t column)
{
    enum column_kind kind = csv_kind(sample->csv, column);
    if (kind == COLUMN_DATE || kind == COLUMN_EMPTY)
        return 0;
    return names_fit_time(csv_name(sample->csv, column));
}

/* A column is the date by its name, or else by holding dates. */
int fit_date(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    enum column_kind kind = csv_kind(sample->csv, column);
    int fit = names_fit_date(label);
    if (kind == COLUMN_TIME && look_at(sample, column).day_parts > 0)
        return 0;
    if (kind >= COLUMN_DATE)
        return fit ? fit + FIT_DATE : 0;
    return fit > FIT_ANY_DATE && (fit == FIT_DATE || kind != COLUMN_TEXT) ? fit : 0;
}

int fit_rate(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    if (names_other_measure(label, csv_unit(sample->csv, column)))
        return 0;
    return names_fit_rate(label);
}

/* "Night RR" fits better than "Night", and "Night nurse" not at all. */
int fit_slot_rate(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    struct day_part part;
    if (!names_day_part(label, true, sample->settings, &part) ||
        names_other_measure(label, csv_unit(sample->csv, column)))
        return 0;
    if (names_fit_rate(label) > FIT_VAGUE_RATE)
        return 3;
    enum column_kind kind = csv_kind(sample->csv, column);
    bool is_bare = names_day_part(label, false, sample->settings, &part);
    if (kind != COLUMN_NUMBER && !(kind == COLUMN_EMPTY && is_bare))
        return 0;
    return label_fit(label, "rate") ? 2 : 1;
}

bool holds_halves(const struct sheet_sample *sample, size_t column)
{
    struct first_cells cells = look_at(sample, column);
    return 2 * cells.halves > cells.known;
}

bool has_times_on_one_date(const struct sheet_sample *sample, size_t column)
{
    return look_at(sample, column).same_date > 0;
}
