#include "recording/history/fit.h"

#include <string.h>

#include "base/units.h"
#include "recording/history/day_part.h"
#include "recording/history/patients.h"
#include "recording/oximetry_channels.h"

enum {
    FIT_DATE = 4, /* the label is just "Date" */
};

/* How well a label fits the breathing rate. */
enum rate_fit {
    RATE_NOT_NAMED,
    RATE_OF_ANYTHING = FIT_ANY_RATE, /* "Rate" */
    RATE_OR_ITS_LEAST,               /* "rr_min" */
    RATE_AMONG_WORDS,                /* "Respiratory rate on arrival" */
    RATE_NAMED,                      /* "Avg RR" */
    RATE_SPELLED_OUT,                /* "Breathing rate" */
    RATE_AS_EXPORTED,                /* "rate_bpm" */
};

/* What the first cells of a column are like. */
struct first_cells {
    size_t known, unknown, day_parts, am_or_pm;
    size_t repeats;  /* of an earlier cell */
    size_t measures; /* different names of the breathing rate or the heart's */
};

/* Initials such as "RR" may be a person's. */
static bool names_measure(const char *text)
{
    return (strlen(text) > 3 && names_breathing_rate(text)) ||
           label_fit(label_without(text, NAMES(NULL)).text, "heart rate");
}

static struct first_cells look_at(const struct sheet_sample *sample, size_t column)
{
    struct csv *csv = sample->csv;
    struct first_cells cells = {0};
    CLEANUP(patient_names_finish) struct patient_names seen = {0};
    struct error ignored;
    csv_rewind(csv, true);
    while (cells.known < SAMPLE_ROWS && csv_next(csv, &ignored) == CSV_ROW) {
        cells.unknown += csv_is_unknown(csv, column);
        if (csv_is_unknown(csv, column))
            continue;
        struct label_text text = cell_label(row_cell(&csv->row, column));
        struct day_part part;
        size_t number, before = seen.count;
        cells.known++;
        cells.repeats +=
            patient_names_number(&seen, text.text, &number, &ignored) && number < before;
        cells.am_or_pm += label_is_one_of(text.text, NAMES("am", "pm"));
        cells.day_parts += day_part_read(text.text, false, sample->settings, &part);
        cells.measures += seen.count > before && names_measure(text.text);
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
    /* One that differs in nearly every row names the record; exports that overlap repeat a few. */
    struct first_cells cells = look_at(sample, column);
    return 10 * cells.repeats > cells.known;
}

/* A column of remarks may name the rate too, but it has gaps or seldom repeats itself. */
int fit_measure(const struct sheet_sample *sample, size_t column)
{
    if (sample->csv->layout.columns[column].kind != COLUMN_TEXT)
        return 0;
    const char *label = csv_name(sample->csv, column);
    bool is_named_so = is_named(label, NAMES("type", "data type", "kind", "code", "measure",
                                             "measurement", "metric", "parameter", "variable"));
    struct first_cells cells = look_at(sample, column);
    bool is_regular = 10 * cells.unknown <= cells.known && 2 * cells.repeats >= cells.known &&
                      !label_best_fit(label, NAMES("note", "notes", "comment", "comments"));
    if (!cells.measures || !(is_named_so || is_regular))
        return is_named_so;
    return FIT_MEASURE_SEEN + is_named_so + !is_named(label, NAMES("unit", "units"));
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
    return is_named(label,
                    NAMES("timestamp", "date time", "date and time", "time of day", "time taken",
                          "time recorded", "obs time", "visit time", "epoch", "unix time",
                          "unix timestamp", "zeit", "uhrzeit", "heure", "hora", "tijd"));
}

int fit_zone(const struct sheet_sample *sample, size_t column)
{
    struct label_text words = label_without(csv_name(sample->csv, column), NAMES(NULL));
    return label_best_fit(words.text, NAMES("time zone", "tz", "time offset", "utc offset",
                                            "gmt offset", "zone offset"));
}

/* A column is the date by its name, or else by holding dates. A measurement is dated by its start.
 */
int fit_date(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    enum column_kind kind = sample->csv->layout.columns[column].kind;
    if (label_best_fit(label, NAMES("birth", "dob", "born", "admission", "admitted", "discharge",
                                    "next", "due", "planned", "previous")) ||
        (kind == COLUMN_TIME && look_at(sample, column).day_parts > 0))
        return 0;
    enum label_fit named = label_best_fit(label, NAMES("date", "datum", "fecha", "dato"));
    if (!named && kind >= COLUMN_DATE && is_named(label, NAMES("visit", "seen", "when", "taken")))
        named = LABEL_HAS_WORDS; /* as good as "Review date" */
    int fit = named == LABEL_IS_NAME ? FIT_DATE : label_equals(label, "day") ? 3 : named ? 2 : 0;
    if (kind >= COLUMN_DATE)
        return 2 * (FIT_DATE + fit) +
               (kind == COLUMN_TIME && label_has_any_word(label, NAMES("start")));
    return fit == FIT_DATE || kind != COLUMN_TEXT ? fit : 0;
}

/* Without the words that leave the meaning of a name as it is. */
static struct label_text without_fillers(const char *label)
{
    return label_without(label, NAMES("avg", "average", "mean", "median", "daily", "nightly",
                                      "sleep", "sleeping", "full", "resting", "at", "rest",
                                      "manual", "value", "reading", "count", "counted", "measured",
                                      "observed", "recorded", "obs", "nurse", "device", "patient",
                                      "night", "overnight", "day", "evening", "morning",
                                      "afternoon", "am", "pm", "of", "in", "per", "minute", "min",
                                      "bpm", "rpm", "hk", "quantity", "type", "identifier"));
}

/* "RR 30s x2". A label such as "x2 for rate" or "not doubled" leaves that to the reader. */
static bool is_multiplied_count(const char *label)
{
    double factor = label_factor(label);
    return factor > 1 && factor * label_period_s(label) == MINUTE_S &&
           !label_has_any_word(label, NAMES("not", "to", "for"));
}

static enum rate_fit fit_rate_label(const char *label)
{
    const char *const *const spelled_out = NAMES(
        "breathing rate", "respiratory rate", "respiration rate", "resp rate", "breath rate",
        "breathing frequency", "respiratory frequency", "resp freq", "rate breathing",
        "atemfrequenz", "frequence respiratoire", "frecuencia respiratoria",
        "frequenza respiratoria", "ademfrequentie", "andningsfrekvens", "9279-1" /* in LOINC */);
    struct label split = label_split(label);
    struct label_text name = without_fillers(label_is_per_minute(split.unit) ? split.stem : label);
    bool is_named_so =
        label_is_one_of(name.text, NAMES("rr", "resp", "resps", "respiration", "respirations",
                                         "breath", "breaths", "breathing", "respiratory", "brpm",
                                         "br", "rf", "fr", "af")) ||
        label_equals(label, "rpm");
    enum label_fit fit = label_best_fit(name.text, spelled_out);
    if (!fit && !is_named_so &&
        label_has_any_word(label, NAMES("rr", "resps", "respirations", "breaths")))
        fit = LABEL_HAS_WORDS;
    if (strcmp(label, "rate_bpm") == 0)
        return RATE_AS_EXPORTED;
    if (!fit && !is_named_so)
        return label_equals(name.text, "rate") || label_equals(label, "bpm") ? RATE_OF_ANYTHING
                                                                             : RATE_NOT_NAMED;
    if (label_says_least(label))
        return strcasestr(label, "_min") ? RATE_OR_ITS_LEAST : RATE_NOT_NAMED;
    return fit == LABEL_IS_NAME ? RATE_SPELLED_OUT : fit ? RATE_AMONG_WORDS : RATE_NAMED;
}

/* Whether a label says that it is of something else, or is some other figure of the rate. */
static bool is_other_figure(const char *label)
{
    /* "RR 30s" and "Breaths 2 min" may be counts. "RR 30s x2" and "Breaths 24h" are rates. */
    double period_s = is_multiplied_count(label) ? MINUTE_S : label_period_s(label);
    bool is_count = label_has_any_word(label, NAMES("breaths", "resps", "respirations", "count"));
    return (period_s > 0 && period_s < MINUTE_S) ||
           (period_s > MINUTE_S && period_s < HOUR_S && is_count) || label_is_other_figure(label) ||
           label_has_any_word(label, NAMES("heart", "hr", "pulse", "flow", "o2", "oxygen", "spo2",
                                           "sats", "temp", "temperature", "bp"));
}

static bool is_other_measure(const struct csv_column *column)
{
    bool per_minute =
        label_is_per_minute(column->unit) || unit_find(column->unit) == unit_find("min");
    return (label_is_unit(column->unit) && !per_minute) || is_other_figure(column->name);
}

bool names_breathing_rate(const char *text)
{
    return !is_other_figure(text) && fit_rate_label(text) >= RATE_AMONG_WORDS;
}

static int fit_rate_alone(const struct sheet_sample *sample, size_t column)
{
    const struct csv_column *about = &sample->csv->layout.columns[column];
    enum rate_fit fit = is_other_measure(about) ? RATE_NOT_NAMED : fit_rate_label(about->name);
    for (size_t c = 0; fit == RATE_OR_ITS_LEAST && c < sample->csv->layout.width; c++)
        if (c != column &&
            label_has_any_word(csv_name(sample->csv, c),
                               NAMES("min", "max", "avg", "average", "mean", "median")))
            return RATE_NOT_NAMED;
    return fit;
}

/* The cells of a multiplied count may still be the bare counts, so it never beats another rate. */
int fit_rate(const struct sheet_sample *sample, size_t column)
{
    int fit = fit_rate_alone(sample, column);
    if (!is_multiplied_count(csv_name(sample->csv, column)))
        return fit;
    for (size_t c = 0; c < sample->csv->layout.width; c++) {
        int other = fit_rate_alone(sample, c);
        fit = other > 0 && other < fit ? other : fit;
    }
    return fit;
}

/* "Night RR" fits better than "Night shift", and "Night awakenings" not at all. */
int fit_slot_rate(const struct sheet_sample *sample, size_t column)
{
    const char *label = csv_name(sample->csv, column);
    struct day_part part;
    if (!day_part_read(label, true, sample->settings, &part) ||
        is_other_measure(&sample->csv->layout.columns[column]))
        return 0;
    if (fit_rate_label(label) > RATE_OF_ANYTHING)
        return 3;
    enum column_kind kind = sample->csv->layout.columns[column].kind;
    bool is_bare = day_part_read(label, false, sample->settings, &part);
    if (kind != COLUMN_NUMBER && !(kind == COLUMN_EMPTY && is_bare))
        return 0;
    struct label_text rest =
        label_without(without_fillers(label_split(label).stem).text,
                      NAMES("rate", "shift", "round", "visit", "check", "time", "slot"));
    if (!is_bare && rest.text[0] && !day_part_read(rest.text, false, sample->settings, &part))
        return 0;
    return label_fit(label, "rate") ? 2 : 1;
}

static bool is_reading_of(const char *label, const char *const *names)
{
    return is_named(label, names) && !label_is_other_figure(label) && !label_says_least(label);
}

int fit_spo2(const struct sheet_sample *sample, size_t column)
{
    return is_reading_of(csv_name(sample->csv, column), spo2_labels);
}

int fit_pulse(const struct sheet_sample *sample, size_t column)
{
    return is_reading_of(csv_name(sample->csv, column), pulse_labels);
}

bool holds_am_and_pm(const struct sheet_sample *sample, size_t column)
{
    struct first_cells cells = look_at(sample, column);
    return 2 * cells.am_or_pm > cells.known;
}
