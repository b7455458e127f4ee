#include "recording/history/fit.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "recording/history/day_part.h"
#include "recording/history/patients.h"

enum {
    LOOK_ROWS = 400,
    FIT_DATE = 4, /* the label is just "Date" */
};

/* How well a label fits the breathing rate. */
enum rate_fit {
    RATE_NOT_NAMED,
    RATE_OF_ANYTHING,  /* "Rate" */
    RATE_OR_ITS_LEAST, /* "rr_min" */
    RATE_AMONG_WORDS,  /* "Respiratory rate on arrival" */
    RATE_NAMED,        /* "Avg RR" */
    RATE_SPELLED_OUT,  /* "Breathing rate" */
    RATE_AS_EXPORTED,  /* "rate_bpm" */
};

/* Times of day that agree this well, as the length of their mean on the clock, lie within about
 * three hours. */
static const double SAME_TIME_OF_DAY = 0.9;

/* What the first cells of a column are like. */
struct first_cells {
    size_t known, day_parts, am_or_pm, rates;
    size_t repeats;         /* of an earlier cell */
    size_t same_date;       /* times on the date of the one before, that differ from it */
    size_t close;           /* times within half a day of the one before, that differ from it */
    double complex o_clock; /* the sum of the times of day, as points on the clock's face */
};

static void look_at_time(struct first_cells *cells, double time_s, double last_s)
{
    int second;
    int32_t day = civil_local_day((int64_t)time_s, &second);
    cells->same_date += time_s != last_s && day == civil_local_day((int64_t)last_s, NULL);
    cells->close += time_s != last_s && fabs(time_s - last_s) < DAY_S / 2.0;
    cells->o_clock += cexp(2 * M_PI * I * second / DAY_S);
}

static struct first_cells look_at(const struct sheet_sample *sample, size_t column)
{
    struct csv *csv = sample->csv;
    struct first_cells cells = {0};
    CLEANUP(patient_names_finish) struct patient_names seen = {0};
    struct error ignored;
    double time_s, last_s = 0;
    csv_rewind(csv, true);
    while (cells.known < LOOK_ROWS && csv_next(csv, &ignored) == CSV_ROW) {
        if (csv_is_unknown(csv, column))
            continue;
        if (csv_time(csv, column, &time_s, &ignored)) {
            look_at_time(&cells, time_s, last_s);
            last_s = time_s;
        }
        struct label_text text = cell_label(row_cell(&csv->row, column));
        struct day_part part;
        size_t number, before = seen.count;
        cells.known++;
        cells.repeats +=
            patient_names_number(&seen, text.text, &number, &ignored) && number < before;
        cells.am_or_pm += label_is_one_of(text.text, NAMES("am", "pm"));
        cells.day_parts += day_part_read(text.text, false, sample->settings, &part);
        cells.rates += seen.count > before && names_breathing_rate(text.text);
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
    /* One that differs in every row names the record. */
    return is_named(label,
                    NAMES("id", "gateway", "gateway id", "bed", "bed no", "room", "room no")) &&
           look_at(sample, column).repeats > 0;
}

int fit_measure(const struct sheet_sample *sample, size_t column)
{
    if (sample->csv->layout.columns[column].kind != COLUMN_TEXT)
        return 0;
    if (look_at(sample, column).rates > 0)
        return 2;
    return is_named(
        csv_name(sample->csv, column),
        NAMES("type", "data type", "measure", "measurement", "metric", "parameter", "variable"));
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

static bool has_any_word(const char *label, const char *const *words)
{
    return strcmp(label_without(label, words).text, label_without(label, NAMES(NULL)).text) != 0;
}

static enum rate_fit fit_rate_label(const char *label)
{
    /* These words leave the meaning of a name as it is. */
    const char *const *const fillers =
        NAMES("avg", "average", "mean", "median", "daily", "nightly", "sleep", "sleeping", "full",
              "resting", "value", "reading", "count", "counted", "measured", "observed", "recorded",
              "obs", "nurse", "device", "patient", "night", "overnight", "day", "evening",
              "morning", "afternoon", "am", "pm", "of", "in", "per", "minute", "min", "bpm", "rpm",
              "hk", "quantity", "type", "identifier");
    const char *const *const spelled_out =
        NAMES("breathing rate", "respiratory rate", "respiration rate", "resp rate", "breath rate",
              "breathing frequency", "respiratory frequency", "resp freq", "rate breathing",
              "atemfrequenz", "frequence respiratoire", "frecuencia respiratoria",
              "frequenza respiratoria", "ademfrequentie", "andningsfrekvens");
    struct label split = label_split(label);
    struct label_text name =
        label_without(label_is_per_minute(split.unit) ? split.stem : label, fillers);
    bool is_named_so =
        label_is_one_of(name.text, NAMES("rr", "resp", "resps", "respiration", "respirations",
                                         "breath", "breaths", "breathing", "respiratory", "brpm",
                                         "br", "rf", "fr", "af")) ||
        label_equals(label, "rpm");
    enum label_fit fit = label_best_fit(name.text, spelled_out);
    if (!fit && !is_named_so && has_any_word(label, NAMES("rr", "resps", "breaths")))
        fit = LABEL_HAS_WORDS;
    if (strcmp(label, "rate_bpm") == 0)
        return RATE_AS_EXPORTED;
    if (!fit && !is_named_so)
        return label_equals(name.text, "rate") || label_equals(label, "bpm") ? RATE_OF_ANYTHING
                                                                             : RATE_NOT_NAMED;
    /* "RR/min" and "breaths per min" are rates, and "RR min" is the least of several. */
    if (has_any_word(label, NAMES("min")) && !has_any_word(label, NAMES("per")) &&
        !strchr(label, '/'))
        return strcasestr(label, "_min") ? RATE_OR_ITS_LEAST : RATE_NOT_NAMED;
    return fit == LABEL_IS_NAME ? RATE_SPELLED_OUT : fit ? RATE_AMONG_WORDS : RATE_NAMED;
}

/* Whether a label says that it is of something else, or is some other figure of the rate. */
static bool is_other_figure(const char *label)
{
    return has_any_word(label,
                        NAMES("heart", "hr", "pulse", "flow", "o2", "oxygen", "spo2", "sats",
                              "temp", "temperature", "bp", "interval", "score", "index", "baseline",
                              "threshold", "target", "limit", "max", "maximum", "minimum",
                              "highest", "lowest", "high", "low", "upper", "lower", "peak", "sd",
                              "std", "deviation", "variability", "variation", "range", "change",
                              "quality", "note", "notes", "comment", "comments"));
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

int fit_rate(const struct sheet_sample *sample, size_t column)
{
    const struct csv_column *about = &sample->csv->layout.columns[column];
    enum rate_fit fit = is_other_measure(about) ? RATE_NOT_NAMED : fit_rate_label(about->name);
    for (size_t c = 0; fit == RATE_OR_ITS_LEAST && c < sample->csv->layout.width; c++)
        if (has_any_word(csv_name(sample->csv, c), NAMES("max", "avg", "average", "mean")))
            return RATE_NOT_NAMED;
    return fit;
}

/* "Night RR" fits better than "Night", and "Night nurse" not at all. */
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

int usual_time_of_day(const struct sheet_sample *sample, size_t column)
{
    struct first_cells cells = look_at(sample, column);
    if (10 * cells.close > cells.known ||
        cabs(cells.o_clock) <= SAME_TIME_OF_DAY * (double)cells.known)
        return -1;
    return (int)fmod(carg(cells.o_clock) / (2 * M_PI) * DAY_S + DAY_S, DAY_S);
}
