#include "cli/trend/input.h"

#include <inttypes.h>
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "base/text.h"

enum {
    MAX_SLOT_READINGS = 1 << 18 /* several a second */
};

static bool rewind_input(struct trend_input *input, struct error *error)
{
    if (!readings_rewind(input->sheet.readings, error))
        return false;
    input->ahead_result = readings_next(input->sheet.readings, &input->ahead, error);
    return input->ahead_result != CSV_FAILED;
}

static bool keep_rate(struct trend_input *input, struct sheet_reading reading, struct error *error)
{
    if (input->rate_count == MAX_SLOT_READINGS)
        return FAIL(error, "line %" PRIu32 ": more readings in one slot than the limit of %d",
                    reading.line, MAX_SLOT_READINGS);
    if (input->rate_count == input->rate_room) {
        input->rate_room = 2 * input->rate_room + 1;
        input->rates_bpm = memory_resize(input->rates_bpm, input->rate_room, sizeof(double));
    }
    input->rates_bpm[input->rate_count++] = reading.rate_bpm;
    return true;
}

static bool refuse_two_rates(const struct trend_input *input, struct sheet_reading first,
                             struct sheet_reading second, struct error *error)
{
    return FAIL(error,
                "%s has two rates%s, %g on line %" PRIu32 " and %g on line %" PRIu32
                "; delete one, or add a column for the time or the patient (--time-column and "
                "--patient-column name them)",
                civil_date_text(slot_numbered(first.slot_number).day).text,
                input->sheet.layout == LAYOUT_SLOTS ? " for one slot" : "", first.rate_bpm,
                first.line, second.rate_bpm, second.line);
}

/* Exports that overlap repeat a slot, which is harmless as long as they agree. */
static bool gather_slot(struct trend_input *input, struct error *error)
{
    const struct sheet_reading first = input->ahead;
    struct sheet_reading kept = first;
    input->rate_count = 0;
    for (; input->ahead_result == CSV_ROW && input->ahead.patient == first.patient &&
           input->ahead.slot_number == first.slot_number;
         input->ahead_result = readings_next(input->sheet.readings, &input->ahead, error)) {
        struct sheet_reading reading = input->ahead;
        if (isnan(reading.rate_bpm))
            continue;
        bool repeats = input->rate_count > 0 && reading.part == kept.part;
        bool clashes = repeats && reading.rate_bpm != kept.rate_bpm;
        if (input->sheet.layout == LAYOUT_PHASES) {
            input->timed++;
            if (clashes && input->clashes++ == 0)
                input->clash_line = reading.line;
        } else if (clashes) {
            return refuse_two_rates(input, kept, reading, error);
        } else if (repeats) {
            continue;
        }
        if (!keep_rate(input, reading, error))
            return false;
        kept = reading;
    }
    return input->ahead_result != CSV_FAILED;
}

/* A nurse counts once or twice in a slot, where a gateway has many phases. */
static void settle_min_phases(struct trend_input *input, size_t slots, size_t sparse, bool given)
{
    int least = input->settings.min_phases;
    if (!given && 2 * sparse > slots) {
        input->settings.min_phases = 1;
        sheet_note(&input->sheet,
                   "most slots have fewer than %d readings, so one is enough for a rate; "
                   "--min-phases sets that number",
                   least);
    } else if (sparse > 0) {
        sheet_note(
            &input->sheet,
            "%zu of %zu slots have fewer than %d readings, and so no rate; --min-phases sets "
            "that number",
            sparse, slots, least);
    }
}

/* Many different rates at the same times are several patients, if a column is left to name them. */
static bool check_clashes(const struct trend_input *input, bool patients_given, struct error *error)
{
    const size_t readings_per_slip = 10;
    if (input->clashes == 0)
        return true;
    error_set(error,
              "line %" PRIu32
              " has the time of another row and a different rate (%zu such rows in all)",
              input->clash_line, input->clashes);
    if (patients_given || !input->sheet.ignores_columns ||
        input->clashes * readings_per_slip <= input->timed) {
        sheet_note(&input->sheet, "%s; they count as one patient's", error->text);
        return true;
    }
    text_append(error->text, sizeof error->text,
                "; name the column that tells patients apart with --patient-column, or give "
                "--patient-column none if they are one");
    return false;
}

/* Goes through all the slots once, so that nothing is printed of a file that will be refused. */
static bool check_slots(struct trend_input *input, bool min_phases_given, struct error *error)
{
    size_t slots = 0, sparse = 0;
    if (!rewind_input(input, error))
        return false;
    while (input->ahead_result == CSV_ROW) {
        if (!gather_slot(input, error))
            return false;
        slots += input->rate_count > 0;
        sparse += input->rate_count > 0 && input->rate_count < (size_t)input->settings.min_phases;
    }
    if (input->sheet.layout == LAYOUT_PHASES)
        settle_min_phases(input, slots, sparse, min_phases_given);
    return rewind_input(input, error);
}

bool trend_input_open(struct trend_input *input, const char *path,
                      const struct sheet_options *options, const struct slot_settings *settings,
                      bool min_phases_given, struct error *error)
{
    *input = (struct trend_input){.settings = *settings};
    if (!sheet_read(&input->sheet, path, options, settings, error))
        return false;
    return (check_slots(input, min_phases_given, error) &&
            check_clashes(input, options->columns.patient, error)) ||
           FAIL_AT(error, "%s", input->sheet.name);
}

enum csv_result trend_input_next(struct trend_input *input, struct history_slot *slot,
                                 struct error *error)
{
    if (input->ahead_result != CSV_ROW)
        return input->ahead_result;
    slot->patient = input->ahead.patient;
    slot->id = slot_numbered(input->ahead.slot_number);
    if (!gather_slot(input, error)) {
        error_prefix(error, "%s", input->sheet.name);
        return CSV_FAILED;
    }
    slot->rate_bpm = input->sheet.layout == LAYOUT_PHASES
                         ? slot_rate(&input->settings, input->rates_bpm, input->rate_count)
                         : stats_median(input->rates_bpm, input->rate_count);
    return CSV_ROW;
}

void trend_input_finish(struct trend_input *input)
{
    sheet_finish(&input->sheet);
    free(input->rates_bpm);
    *input = (struct trend_input){0};
}
