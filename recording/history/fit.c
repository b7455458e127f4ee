#include "recording/history/fit.h"

#include <string.h>

#include "base/units.h"
#include "recording/history/day_part.h"

enum {
    LOOK_ROWS = 400,
    FIT_DATE = 4,       /* the label is just "Date" */
    FIT_VAGUE_RATE = 2, /* up to this, the label does not say what the rate is of */
};

/* Later than any time, and small enough for a date. */
static const double MOST_VALUE = 1e11;

/* What the first cells of a column are like. */
struct first_cells {
    size_t known, day_parts, am_or_pm;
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
        cells.am_or_pm += label_is_one_of(csv_text(csv, column), NAMES("am", "pm"));
        cells.day_parts += day_part_read(csv_text(csv, column), false, sample->settings, &part);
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

static bool is_named(const char *label, const char *const *names)
{
    return label_best_fit(label, names) == LABEL_IS_NAME;
}

static bool is_id_of(const char *label, const char *const *people)
{
    for (; *people; people++) {
        for (const char *const *id = NAMES("id", "no", "nr", "number", "code", "ref"); *id; id++) {
            char name[LABEL_SIZE];
            snprintf(name, sizeof name, "%s %s", *people, *id);
            if (label_equals(label, name))
                return true;
        }
    }
    return false;
}

int fit_patient(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    const char *const *people = NAMES("patient", "pt", "pat", "subject", "participant", "client",
                                      "resident", "person", "user", "paciente", "paziente");
    if (is_id_of(label, people) || is_id_of(label, NAMES("nhs", "hospital", "case", "study")) ||
        is_named(label, NAMES("mrn", "pid", "nhs", "nhi", "chi")))
        return FIT_PATIENT_NUMBER;
    if (is_named(label, people))
        return 3;
    if (is_named(label,
                 NAMES("name", "patient name", "pt name", "client name", "resident name",
                       "full name", "first name", "forename", "given name", "last name", "surname",
                       "family name", "initials", "nom", "nombre", "naam", "vorname", "nachname")))
        return 2;
    if (!is_named(label, NAMES("id", "gateway", "gateway id", "bed", "bed no", "room", "room no")))
        return 0;
    struct first_cells cells = look_at(sample, column);
    bool numbers_rows = cells.rising + 1 >= cells.known;
    return !numbers_rows;
}

int fit_slot(const struct sheet_sample *sample, size_t column)
{
    if (label_equals(csv_name(sample->csv, column), "slot"))
        return 2;
    if (sample->csv->layout.columns[column].kind != COLUMN_TEXT)
        return 0;
    struct first_cells cells = look_at(sample, column);
    return 2 * cells.day_parts > cells.known;
}

int fit_time(const struct sheet_sample *sample, size_t column)
{
    enum column_kind kind = sample->csv->layout.columns[column].kind;
    if (kind == COLUMN_DATE || kind == COLUMN_EMPTY)
        return 0;
    const char *label = csv_name(sample->csv, column);
    if (is_named(label, NAMES("time")))
        return 2;
    return is_named(label, NAMES("timestamp", "date time", "date and time", "time of day",
                                 "time taken", "time recorded", "obs time", "visit time", "zeit",
                                 "uhrzeit", "heure", "hora", "tijd"));
}

/* A column is the date by its name, or else by holding dates. */
int fit_date(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    enum column_kind kind = sample->csv->layout.columns[column].kind;
    if (label_best_fit(label,
                       NAMES("birth", "dob", "born", "admission", "admitted", "discharge")) ||
        (kind == COLUMN_TIME && look_at(sample, column).day_parts > 0))
        return 0;
    enum label_fit named = label_best_fit(label, NAMES("date", "datum", "fecha", "dato"));
    int fit = named == LABEL_IS_NAME ? FIT_DATE : label_equals(label, "day") ? 3 : named ? 2 : 0;
    if (kind >= COLUMN_DATE)
        return FIT_DATE + 1 + fit;
    return fit == FIT_DATE || kind != COLUMN_TEXT ? fit : 0;
}

static int fit_rate_label(const char *label)
{
    enum label_fit spelled_out = label_best_fit(
        label, NAMES("breathing rate", "respiratory rate", "respiration rate", "resp rate",
                     "breath rate", "breathing frequency", "respiratory frequency", "resp freq",
                     "breaths per minute", "breaths per min", "breaths/min", "rate of breathing",
                     "atemfrequenz", "frequence respiratoire", "frecuencia respiratoria",
                     "frequenza respiratoria", "ademfrequentie", "andningsfrekvens"));
    enum label_fit shortened =
        label_best_fit(label, NAMES("rr", "resp", "resps", "respiration", "respirations", "breaths",
                                    "breathing", "respiratory", "brpm"));
    if (strcmp(label, "rate_bpm") == 0)
        return 8;
    if (spelled_out)
        return 5 + (int)spelled_out;
    if (shortened)
        return 3 + (int)shortened;
    if (is_named(label, NAMES("br", "rf", "fr", "af", "rpm")))
        return 3;
    if (label_equals(label, "rate_bpm"))
        return FIT_VAGUE_RATE;
    return is_named(label, NAMES("rate", "rate per", "bpm"));
}

/* Whether the column's name or unit says that it holds something else than the breathing rate. */
static bool is_other_measure(const struct csv_column *column)
{
    const char *label = column->name, *unit = column->unit;
    /* "RR/min" is a rate, and "RR min" the least of several. */
    bool per_minute =
        label_is_per_minute(unit) || (unit_find(unit) == unit_find("min") &&
                                      (strpbrk(label, "/_") || strcasestr(label, "per ")));
    return (label_is_unit(unit) && !per_minute) ||
           label_best_fit(label, NAMES("heart", "hr", "pulse", "flow", "o2", "oxygen", "spo2",
                                       "sats", "temp", "temperature", "bp", "interval", "score",
                                       "baseline", "threshold", "target", "limit", "max", "maximum",
                                       "minimum", "sd", "note", "notes", "comment", "comments")) ||
           strncasecmp(label, "min ", 4) == 0;
}

int fit_rate(const struct sheet_sample *sample, size_t column)
{
    const struct csv_column *about = &sample->csv->layout.columns[column];
    return is_other_measure(about) ? 0 : fit_rate_label(about->name);
}

/* "Night RR" fits better than "Night", and "Night nurse" not at all. */
int fit_slot_rate(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    struct day_part part;
    if (!day_part_read(label, true, sample->settings, &part) ||
        is_other_measure(&sample->csv->layout.columns[column]))
        return 0;
    if (fit_rate_label(label) > FIT_VAGUE_RATE)
        return 3;
    enum column_kind kind = sample->csv->layout.columns[column].kind;
    bool is_bare = day_part_read(label, false, sample->settings, &part);
    if (kind != COLUMN_NUMBER && !(kind == COLUMN_EMPTY && is_bare))
        return 0;
    return label_fit(label, "rate") ? 2 : 1;
}

bool holds_am_and_pm(const struct sheet_sample *sample, size_t column)
{
    struct first_cells cells = look_at(sample, column);
    return 2 * cells.am_or_pm > cells.known;
}

bool has_times_on_one_date(const struct sheet_sample *sample, size_t column)
{
    return look_at(sample, column).same_date > 0;
}
