#include "recording/history/sheet.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "recording/history/fit.h"
#include "recording/history/when.h"

/* Nobody keeps up a rate under this. Devices write 0, -1 or the like when they have none. */
static const double LEAST_RATE_BPM = 2;
/* A gateway measures up to 60/min. A count by hand may be a little higher, but not by this much. */
static const double MOST_RATE_BPM = 70;
/* From here on a rate is more likely 16.6 without its point than a pulse. */
static const double LOST_POINT_BPM = 120;
/* No adult breathes this fast most of the time, and every heart does. */
static const double PULSE_LIKE_BPM = 48;

enum {
    NAMED_RATES = 10, /* this many impossible rates get a note each */
    PROGRESS_ROWS = 4096,
};

/* Cells that share one note: how many there are, and where the first is. */
struct counted_cells {
    size_t count;
    struct error first;
};

struct sheet_reader {
    struct sheet *sheet;
    const struct sheet_options *options;
    struct csv *csv;
    struct history_columns columns;
    struct when_reader when;

    /* From the last row that named a patient. `patient` is the name with the date of birth. */
    char name[PATIENT_NAME_SIZE], birth[LABEL_UNIT_SIZE], patient[PATIENT_NAME_SIZE];
    size_t rows, rates, pulse_like, too_slow, too_fast;
    int32_t first_day, last_day;
    struct counted_cells words, unnamed, other_measures, odd_signals;
};

static void count_cell(struct sheet_reader *reader, struct counted_cells *cells, size_t column)
{
    if (cells->count++ == 0)
        error_set(&cells->first, "'%.60s' on line %" PRIu64 " (%s)", csv_text(reader->csv, column),
                  reader->csv->row.line, csv_name(reader->csv, column));
}

static void note_too_fast(struct sheet_reader *reader, size_t column, double rate_bpm)
{
    if (reader->too_fast++ >= NAMED_RATES)
        return;
    char cause[64] = "is it a pulse or a saturation?";
    if (rate_bpm >= LOST_POINT_BPM && rate_bpm <= 10 * MOST_RATE_BPM)
        snprintf(cause, sizeof cause, "is it %g without its decimal point?", rate_bpm / 10);
    else if (rate_bpm > 10 * MOST_RATE_BPM)
        snprintf(cause, sizeof cause, "is it a slip, or a code for no value?");
    SHEET_NOTE(reader->sheet,
               "line %" PRIu64 " (%s): nobody breathes %g times a minute, so it is left out; %s",
               reader->csv->row.line, csv_name(reader->csv, column), rate_bpm, cause);
}

/* A word such as "asleep" stands for no rate. A cell such as "16-18" is one that we cannot read. */
static bool read_rate(struct sheet_reader *reader, size_t column, double *rate_bpm,
                      struct error *error)
{
    struct csv *csv = reader->csv;
    if (!csv_number(csv, column, rate_bpm, error)) {
        if (strpbrk(csv_text(csv, column), "0123456789"))
            return false;
        count_cell(reader, &reader->words, column);
    }
    reader->rates += *rate_bpm >= LEAST_RATE_BPM;
    reader->pulse_like += *rate_bpm >= PULSE_LIKE_BPM;
    reader->too_slow += *rate_bpm < LEAST_RATE_BPM;
    if (*rate_bpm > MOST_RATE_BPM)
        note_too_fast(reader, column, *rate_bpm);
    if (*rate_bpm < LEAST_RATE_BPM || *rate_bpm > MOST_RATE_BPM)
        *rate_bpm = NAN;
    return true;
}

static void read_signals(struct sheet_reader *reader, float *values)
{
    for (enum history_signal signal = 0; signal < HISTORY_SIGNALS; signal++) {
        int column = reader->columns.signals[signal];
        double number = NAN;
        struct error ignored;
        if (column >= 0 && !csv_is_unknown(reader->csv, (size_t)column) &&
            !(csv_number(reader->csv, (size_t)column, &number, &ignored) &&
              signal_is_possible(&signal_catalogue[history_signal_ids[signal]], number))) {
            count_cell(reader, &reader->odd_signals, (size_t)column);
            number = NAN;
        }
        values[signal] = (float)number;
    }
}

/* A merged cell is saved as a name with empty cells under it. */
static void read_patient(struct sheet_reader *reader)
{
    char name[PATIENT_NAME_SIZE] = "";
    const int *columns = reader->columns.patient;
    for (size_t i = 0; i < MAX_NAME_COLUMNS && columns[i] >= 0; i++) {
        char part[PATIENT_NAME_SIZE];
        const char *text = csv_text(reader->csv, (size_t)columns[i]);
        label_from_bytes(part, sizeof part, text, strlen(text));
        if (!cell_repeats_above(part))
            text_append(name, sizeof name, "%s%s", name[0] ? " " : "", part);
    }
    if (!name[0] && columns[0] >= 0) {
        if (reader->patient[0] && reader->unnamed.count++ == 0)
            error_set(&reader->unnamed.first, "line %" PRIu64, reader->csv->row.line);
        return;
    }
    if (!patient_names_equal(name, reader->name))
        reader->birth[0] = '\0';
    text_copy(reader->name, sizeof reader->name, name);
    const char *birth =
        reader->columns.birth < 0 ? "" : csv_text(reader->csv, (size_t)reader->columns.birth);
    if (!cell_repeats_above(birth))
        text_copy(reader->birth, sizeof reader->birth, birth);
    if (reader->birth[0])
        text_append(name, sizeof name, "%s(born %s)", name[0] ? " " : "", reader->birth);
    if (!patient_names_equal(name, reader->patient))
        reader->when.last_time_s = 0;
    text_copy(reader->patient, sizeof reader->patient, name);
}

/* A row without a time that has totals, or no number: units, a remark, or nothing yet. */
static bool has_no_reading(struct sheet_reader *reader)
{
    const struct history_columns *columns = &reader->columns;
    if (!csv_is_unknown(reader->csv, (size_t)(columns->time >= 0 ? columns->time : columns->date)))
        return false;
    for (size_t c = 0; c < reader->csv->layout.width; c++)
        if (cell_is_total(row_cell(&reader->csv->row, c)))
            return true;
    for (size_t i = 0; i < columns->rate_count; i++) {
        const char *text = csv_text(reader->csv, (size_t)columns->rates[i].column);
        if (strpbrk(text, "0123456789") && strcmp(text, "1/min") != 0)
            return false;
    }
    return columns->slot < 0 || csv_is_unknown(reader->csv, (size_t)columns->slot);
}

static bool read_row(struct sheet_reader *reader, struct error *error)
{
    const struct history_columns *columns = &reader->columns;
    int32_t day;
    struct day_part part;
    size_t patient;
    read_patient(reader);
    const char *measure =
        columns->measure < 0 ? NULL : csv_text(reader->csv, (size_t)columns->measure);
    bool is_rate = measure && names_breathing_rate(measure);
    if (is_rate && !columns->has_measures && reader->other_measures.count > 0)
        return CSV_FAIL(reader->csv, (size_t)columns->measure, error,
                        "this row is of the breathing rate, and earlier ones such as %s may not "
                        "be; give --measure-column with this column, or none",
                        reader->other_measures.first.text);
    if (measure && !is_rate)
        count_cell(reader, &reader->other_measures, (size_t)columns->measure);
    if ((columns->has_measures && !is_rate) || has_no_reading(reader)) {
        when_keep_date(&reader->when);
        return true;
    }
    if (!when_read(&reader->when, &day, &part, error))
        return false;
    if (reader->options->patient &&
        !patient_names_equal(reader->options->patient, reader->patient) &&
        !patient_names_equal(reader->options->patient, reader->name))
        return true;
    if (!patient_names_number(&reader->sheet->patients, reader->patient, &patient, error))
        return csv_blame(reader->csv, (size_t)columns->patient[0], error);
    reader->first_day = reader->rows && reader->first_day < day ? reader->first_day : day;
    reader->last_day = reader->rows++ && reader->last_day > day ? reader->last_day : day;
    for (const struct rate_column *rate = columns->rates;
         rate < columns->rates + columns->rate_count; rate++) {
        double rate_bpm;
        if (!read_rate(reader, (size_t)rate->column, &rate_bpm, error))
            return false;
        part = columns->by_column ? rate->part : part;
        struct sheet_reading reading = {
            .slot_number = (int32_t)slot_number((struct slot_id){day, part.kind}),
            .rate_bpm = (float)rate_bpm,
            .line = (uint32_t)reader->csv->row.line,
            .patient = (uint16_t)patient,
            .part = (uint16_t)part.number,
        };
        read_signals(reader, reading.signals);
        if (!readings_add(reader->sheet->readings, reading, error))
            return FAIL_AT(error, "%s", reader->sheet->name);
    }
    return true;
}

static bool read_rows(struct sheet_reader *reader, struct error *error)
{
    const struct file_listener *listener = &reader->sheet->listener;
    enum csv_result result;
    for (size_t row = 0; (result = csv_next(reader->csv, error)) == CSV_ROW; row++) {
        if (!read_row(reader, error))
            break;
        if (row % PROGRESS_ROWS == 0 && listener->progress)
            listener->progress(reader->sheet->name, stream_progress(reader->csv->stream),
                               listener->context);
    }
    return result == CSV_END;
}

static void give_notes(const struct sheet_reader *reader)
{
    struct sheet *sheet = reader->sheet;
    struct error note;
    sheet->ignores_columns =
        history_columns_describe(&reader->columns, reader->csv, note.text, sizeof note.text);
    if (reader->rows > 0)
        SHEET_NOTE(sheet, "%zu patient%s from %s to %s, in the zone %s; %s", sheet->patients.count,
                   sheet->patients.count == 1 ? "" : "s", civil_date_text(reader->first_day).text,
                   civil_date_text(reader->last_day).text, civil_zone_name(), note.text);
    if (reader->columns.signal_tie.text[0])
        SHEET_NOTE(sheet, "%s", reader->columns.signal_tie.text);
    if (reader->when.is_daily)
        SHEET_NOTE(sheet,
                   "readings come once a day, near %02d:%02d, so they are not split over slots; "
                   "--time-column puts each in its own",
                   reader->when.usual_second / HOUR_S,
                   reader->when.usual_second % HOUR_S / MINUTE_S);
    if (reader->other_measures.count > 0 && reader->columns.has_measures)
        SHEET_NOTE(sheet,
                   "rows of other measures are left out (%zu in all), such as %s; --measure-column "
                   "none reads them",
                   reader->other_measures.count, reader->other_measures.first.text);
    if (reader->too_fast > NAMED_RATES)
        SHEET_NOTE(sheet, "%zu rates over %g/min are left out in all", reader->too_fast,
                   MOST_RATE_BPM);
    if (2 * reader->pulse_like > reader->rates)
        SHEET_NOTE(sheet,
                   "most values in '%s' are as high as a pulse; if another column has the "
                   "breathing rate, name it with --rate-column",
                   csv_name(reader->csv, (size_t)reader->columns.rates[0].column));
    if (reader->too_slow > 0)
        SHEET_NOTE(sheet, "rates under %g/min are taken as unknown (%zu in all)", LEAST_RATE_BPM,
                   reader->too_slow);
    if (reader->words.count > 0)
        SHEET_NOTE(sheet, "words in place of a rate are taken as unknown (%zu in all), such as %s",
                   reader->words.count, reader->words.first.text);
    if (reader->odd_signals.count > 0)
        SHEET_NOTE(sheet, "what is no possible SpO2 or pulse is unknown (%zu in all), such as %s",
                   reader->odd_signals.count, reader->odd_signals.first.text);
    if (reader->csv->commented_rows > 0)
        SHEET_NOTE(sheet,
                   "rows that begin as comments do, such as with #, are left out (%" PRIu64
                   " in all)",
                   reader->csv->commented_rows);
    if (reader->when.overnight_line)
        SHEET_NOTE(sheet,
                   "where the time goes past midnight under one date, as on line %" PRIu64
                   ", it is taken as the next day",
                   reader->when.overnight_line);
    if (reader->when.has_other_zone)
        SHEET_NOTE(
            sheet,
            "where '%s' is not UTC, a time with no zone of its own is taken as the patient's; "
            "if the times are in UTC, add (UTC) to their column's name",
            csv_name(reader->csv, (size_t)reader->columns.zone));
    if (reader->when.earlier_line && !reader->when.has_afternoon)
        SHEET_NOTE(sheet,
                   "no time is past 12:59, and line %" PRIu64 " goes back within its date; 2:00 is "
                   "taken as in the night, so write 14:00 or 2:00 PM for the afternoon",
                   reader->when.earlier_line);
    if (reader->unnamed.count > 0)
        SHEET_NOTE(sheet,
                   "rows that name no patient (%zu, from %s) count for the patient above them",
                   reader->unnamed.count, reader->unnamed.first.text);
}

/* Whoever gives --date-order has looked at the dates, so then a doubt is only a note. */
static bool check_rows(const struct sheet_reader *reader, struct error *error)
{
    const struct sheet_options *options = reader->options;
    if (reader->rows == 0 && options->patient)
        return FAIL(error, "no row is of the patient '%s'%s", options->patient,
                    reader->sheet->names_patients ? "" : "; no column is known to name patients");
    if (reader->rows == 0)
        return FAIL(error, "there are no rows %s",
                    reader->other_measures.count ? "of the breathing rate" : "under the header");
    if (when_check_order(&reader->when, error))
        return true;
    if (options->date_order != DATE_ORDER_DETECT) {
        SHEET_NOTE(reader->sheet, "%s", error->text);
        return true;
    }
    text_append(error->text, sizeof error->text,
                "; correct such dates, or give --date-order to take them as they are");
    return false;
}

bool sheet_read(struct sheet *sheet, const char *path, const struct sheet_options *options,
                const struct slot_settings *settings, struct error *error)
{
    sheet->name = strcmp(path, "-") == 0 ? "standard input" : path;
    sheet->readings = readings_new();
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return FAIL(error,
                    "%s: it is a folder; give its files, if each is a patient's, or else join "
                    "them: awk 1 FOLDER/*.csv | breathctl trend -",
                    path);
    AUTO(csv_close) struct csv *csv = csv_open(path, options->date_order, error);
    if (!csv)
        return false;
    struct sheet_reader reader = {sheet, options, csv, .when = {csv, &reader.columns, settings}};
    if (!history_columns_find(&reader.columns, csv, &options->columns, settings, error))
        return FAIL_AT(error, "%s", sheet->name);
    if (!options->columns.time)
        when_survey(&reader.when);
    sheet->names_patients = reader.columns.patient[0] >= 0 || reader.columns.birth >= 0;
    sheet->has_oximetry = reader.columns.signals[HISTORY_SPO2] >= 0;
    if (!read_rows(&reader, error))
        return false;
    sheet->layout = reader.columns.layout;
    give_notes(&reader);
    return check_rows(&reader, error) || FAIL_AT(error, "%s", sheet->name);
}

void sheet_finish(struct sheet *sheet)
{
    patient_names_finish(&sheet->patients);
    readings_free(sheet->readings);
    *sheet = (struct sheet){0};
}
