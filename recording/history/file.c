#include "recording/history/file.h"

#include <inttypes.h>
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "base/text.h"

enum {
    MAX_SLOT_READINGS = 1 << 18,   /* several a second */
    MAX_SPACING_S = 30 * MINUTE_S, /* a longer gap between readings is a break */
    ALONE_S = 20 * MINUTE_S, /* what a reading between breaks stands for, as a stored phase does */
};

static bool rewind_file(struct history_file *file, struct error *error)
{
    if (!readings_rewind(file->sheet.readings, error))
        return false;
    file->next_result = readings_next(file->sheet.readings, &file->next, error);
    return file->next_result != CSV_FAILED;
}

static bool keep_rate(struct history_file *file, struct sheet_reading reading, struct error *error)
{
    if (file->rate_count == MAX_SLOT_READINGS)
        return FAIL(error, "line %" PRIu32 ": more readings in one slot than the limit of %d",
                    reading.line, MAX_SLOT_READINGS);
    file->rates = memory_grow(file->rates, file->rate_count, sizeof *file->rates);
    file->rates[file->rate_count++] = (struct timed_rate){reading.part, 1, reading.rate_bpm};
    return true;
}

static bool refuse_two_rates(const struct history_file *file, struct sheet_reading first,
                             struct sheet_reading second, struct error *error)
{
    return FAIL(error,
                "%s has two rates%s, %g on line %" PRIu32 " and %g on line %" PRIu32
                "; delete one, or add a column for the time or the patient (--time-column and "
                "--patient-column name them)",
                civil_date_text(slot_numbered(first.slot_number).day).text,
                file->sheet.layout == LAYOUT_SLOTS ? " for one slot" : "", first.rate_bpm,
                first.line, second.rate_bpm, second.line);
}

static void add_signals(struct history_file *file, int *counts, const float *values)
{
    static const struct signal averaged = {.summing = SUM_AS_MEAN};
    for (size_t i = 0; i < HISTORY_SIGNALS && file->sheet.has_oximetry; i++)
        signal_add(&averaged, &file->signals[i], &counts[i], values[i]);
}

/* Exports that overlap repeat a slot, which is harmless as long as they agree. */
static bool gather_slot(struct history_file *file, struct error *error)
{
    const struct sheet_reading first = file->next;
    struct sheet_reading kept = first;
    int signal_counts[HISTORY_SIGNALS] = {0};
    for (size_t i = 0; i < HISTORY_SIGNALS; i++)
        file->signals[i] = NAN;
    file->rate_count = 0;
    for (; file->next_result == CSV_ROW && file->next.patient == first.patient &&
           file->next.slot_number == first.slot_number;
         file->next_result = readings_next(file->sheet.readings, &file->next, error)) {
        struct sheet_reading reading = file->next;
        add_signals(file, signal_counts, reading.signals);
        if (isnan(reading.rate_bpm))
            continue;
        bool repeats = file->rate_count > 0 && reading.part == kept.part;
        bool clashes = repeats && reading.rate_bpm != kept.rate_bpm;
        if (file->sheet.layout == LAYOUT_PHASES) {
            file->timed++;
            if (clashes && file->clashes++ == 0)
                file->clash_line = reading.line;
        } else if (clashes) {
            return refuse_two_rates(file, kept, reading, error);
        } else if (repeats) {
            continue;
        }
        if (!keep_rate(file, reading, error))
            return false;
        kept = reading;
    }
    return file->next_result != CSV_FAILED;
}

/* A nurse counts once or twice in a slot, where a gateway has many phases. */
static void settle_min_phases(struct history_file *file, size_t slots, size_t sparse, bool given)
{
    int least = file->settings.min_phases;
    if (!given && 2 * sparse > slots) {
        file->settings.min_phases = 1;
        SHEET_NOTE(&file->sheet,
                   "most slots have fewer than %d readings, so one is enough for a rate; "
                   "--min-phases sets that number",
                   least);
    } else if (sparse > 0) {
        SHEET_NOTE(
            &file->sheet,
            "%zu of %zu slots have fewer than %d readings, and so no rate; --min-phases sets "
            "that number",
            sparse, slots, least);
    }
}

/* Many different rates at the same times are several patients, if a column is left to name them. */
static bool check_clashes(const struct history_file *file, bool patients_given, struct error *error)
{
    const size_t readings_per_typing_error = 10;
    if (file->clashes == 0)
        return true;
    error_set(error,
              "line %" PRIu32
              " has the time of another row and a different rate (%zu such rows in all)",
              file->clash_line, file->clashes);
    if (patients_given || !file->sheet.ignores_columns ||
        file->clashes * readings_per_typing_error <= file->timed) {
        SHEET_NOTE(&file->sheet, "%s; they count as one patient's", error->text);
        return true;
    }
    text_append(error->text, sizeof error->text,
                "; name the column that tells patients apart with --patient-column, or give "
                "--patient-column none if they are one");
    return false;
}

/* Goes through all the slots once, so that nothing is printed of a file that will be refused. */
static bool check_slots(struct history_file *file, bool min_phases_given, struct error *error)
{
    size_t slots = 0, sparse = 0;
    if (!rewind_file(file, error))
        return false;
    while (file->next_result == CSV_ROW) {
        if (!gather_slot(file, error))
            return false;
        slots += file->rate_count > 0;
        sparse += file->rate_count > 0 && file->rate_count < (size_t)file->settings.min_phases;
    }
    if (file->sheet.layout == LAYOUT_PHASES)
        settle_min_phases(file, slots, sparse, min_phases_given);
    return rewind_file(file, error);
}

bool history_file_open(struct history_file *file, const char *path,
                       const struct sheet_options *options, const struct slot_settings *settings,
                       struct file_listener listener, struct error *error)
{
    *file = (struct history_file){.sheet.listener = listener, .settings = *settings};
    if (!sheet_read(&file->sheet, path, options, settings, error))
        return false;
    return (check_slots(file, options->min_phases_given, error) &&
            check_clashes(file, options->columns.patient, error)) ||
           FAIL_AT(error, "%s", file->sheet.name);
}

static bool is_spacing(int64_t gap_s)
{
    return gap_s > 0 && gap_s <= MAX_SPACING_S;
}

/* Each stands for the mean of the gaps to the readings before and after its own second. */
static void time_rates(struct timed_rate *rates, size_t count, int64_t slot_start_s)
{
    int64_t before_s = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rates[end].start_s == rates[first].start_s)
            end++;
        int64_t after_s = end < count ? rates[end].start_s - rates[first].start_s : 0;
        int gaps = is_spacing(before_s) + is_spacing(after_s);
        int64_t sum_s = is_spacing(before_s) * before_s + is_spacing(after_s) * after_s;
        for (size_t at = first; at < end; at++) {
            rates[at].start_s += slot_start_s;
            rates[at].duration_s = gaps ? (double)sum_s / gaps : ALONE_S;
        }
        before_s = after_s;
    }
}

static double median_over_time(const struct timed_rate *rates, size_t count)
{
    AUTO(free) struct weighted *weighted = memory_new(count + 1, sizeof *weighted);
    for (size_t i = 0; i < count; i++)
        weighted[i] = (struct weighted){rates[i].rate_bpm, rates[i].duration_s};
    return stats_weighted_median(weighted, count);
}

enum csv_result history_file_next(struct history_file *file, struct history_slot *slot,
                                  struct error *error)
{
    if (file->next_result != CSV_ROW)
        return file->next_result;
    slot->patient = file->next.patient;
    slot->span = (struct slot){slot_numbered(file->next.slot_number)};
    if (!gather_slot(file, error)) {
        error_prefix(error, "%s", file->sheet.name);
        return CSV_FAILED;
    }
    bool is_timed = file->sheet.layout == LAYOUT_PHASES;
    if (is_timed) {
        slot->span = slot_empty(&file->settings, slot->span.id);
        time_rates(file->rates, file->rate_count, slot->span.start_s);
    }
    slot->rates = file->rates;
    slot->rate_count = is_timed ? file->rate_count : 0;
    slot_clear_values(&slot->span);
    for (size_t i = 0; i < HISTORY_SIGNALS; i++)
        slot->span.values[history_signal_ids[i]] = file->signals[i];
    slot->span.rate_bpm = is_timed && file->rate_count < (size_t)file->settings.min_phases
                              ? NAN
                              : median_over_time(file->rates, file->rate_count);
    return CSV_ROW;
}

void history_file_finish(struct history_file *file)
{
    sheet_finish(&file->sheet);
    free(file->rates);
    *file = (struct history_file){0};
}
