/* A table as a recording: a time for each row, and a channel for each column of numbers. */
#include <inttypes.h>

#include "base/memory.h"
#include "recording/csv/channels.h"
#include "recording/csv/plain.h"
#include "recording/reader.h"

enum {
    BATCH_ROWS = 256, /* 10 KiB, which stays in the fastest cache */
    SLOWED_ROWS = 100 /* this many gaps in a row are a new sample rate */
};

struct csv_reader {
    struct recording recording;
    struct csv *csv;
    struct csv_clock clock;
    struct recording_channel *channels;

    int columns[BLOCK_MAX_CHANNELS];        /* of the selected channels, or -1 */
    double word_values[BLOCK_MAX_CHANNELS]; /* the latest */
    bool has_odd_word, is_hhmmss;
    uint64_t text_lines, first_text_line;
    struct plain_plan plan;
    struct row_grid grid;

    struct grid_row rows[BATCH_ROWS];
    size_t used, count;
    double last_s;    /* the latest time */
    double repeats;   /* how many more rows have had that same time */
    size_t late_rows; /* how many rows in succession came after a gap */
};

static bool check_step(struct csv_reader *self, double step_s, struct error *error)
{
    if (step_s < 0)
        return FAIL(error, "the time runs backwards, by %.6g s", -step_s);
    if (step_s > READER_MAX_GAP_S)
        return FAIL(error, "the time jumps ahead by more than a year");
    if (++self->late_rows > SLOWED_ROWS && self->grid.selection->count > 0)
        return FAIL(error,
                    "the sample rate has fallen from %.4g Hz to about %.3g Hz; split the file",
                    1 / self->clock.spacing.period, 1 / step_s);
    self->recording.summary.gaps++;
    self->recording.summary.gap_s +=
        fmax(0, step_s - (self->repeats + 1) * self->clock.spacing.period);
    return true;
}

/* Returns the time, corrected where a counter wraps or an hhmmss time begins a new minute. */
static double follow_jump(struct csv_reader *self, double last_s, double reading)
{
    struct csv_clock *clock = &self->clock;
    if (clock->numeric && clock->column >= 0) {
        double before = last_s / clock->unit_s + clock->first;
        double carry =
            clock->unit_s == 1 ? csv_clock_carry(before, reading, clock->spacing.longest) : 0;
        clock->first += carry - (reading < before ? csv_clock_wrap(before, reading) : 0);
        if (carry > 0 && !self->is_hhmmss)
            READER_NOTE(&self->recording.info,
                        "the time is taken as hours, minutes and seconds (hhmmss)");
        self->is_hhmmss |= carry > 0;
    }
    return (reading - clock->first) * clock->unit_s;
}

/* Turns the readings of rows from consecutive lines into seconds, and checks them. */
static bool time_rows(struct csv_reader *self, struct grid_row *rows, size_t count, uint64_t line,
                      struct error *error)
{
    struct csv_clock *clock = &self->clock;
    struct recording_summary *summary = &self->recording.summary;
    for (size_t i = 0; i < count && clock->column < 0; i++)
        rows[i].stamp_s = (double)(summary->records + i) * clock->spacing.period;
    summary->records += count;

    const double unit_s = clock->unit_s, longest_s = clock->spacing.longest;
    double first = clock->first, last_s = self->last_s;
    for (size_t i = 0; i < count; i++) {
        double time_s = (rows[i].stamp_s - first) * unit_s;
        if (time_s < last_s || time_s - last_s > longest_s) {
            time_s = follow_jump(self, last_s, rows[i].stamp_s);
            first = clock->first;
        }
        rows[i].stamp_s = time_s;
        if (time_s > last_s && time_s - last_s <= longest_s) {
            self->late_rows = 0;
        } else if (time_s == last_s) {
            self->repeats++;
            continue;
        } else if (isnan(time_s)) {
            continue;
        } else if (!check_step(self, time_s - last_s, error)) {
            return FAIL_AT(error, "%s: line %" PRIu64, self->recording.info.name, line + i);
        }
        self->repeats = 0;
        last_s = time_s;
    }
    self->last_s = last_s;
    return true;
}

static double read_word(struct csv_reader *self, size_t channel)
{
    size_t column = (size_t)self->columns[channel];
    const char *text = csv_text(self->csv, column);
    const struct channel_word *word = self->grid.selection->words[channel];
    while (word->word && !label_equals(text, word->word))
        word++;
    if (word->word) {
        self->word_values[channel] = word->value;
    } else if (!self->has_odd_word && !csv_is_unknown(self->csv, column)) {
        self->has_odd_word = true;
        READER_NOTE(&self->recording.info,
                    "line %" PRIu64
                    ": '%.30s' is no word that is known for '%s', so the one before it "
                    "still counts",
                    self->csv->row.line, text, csv_name(self->csv, column));
    }
    return self->word_values[channel];
}

static bool read_cells(struct csv_reader *self, struct grid_row *row, struct error *error)
{
    struct csv *csv = self->csv;
    if (self->clock.column >= 0 && !csv_clock_read(&self->clock, csv, &row->stamp_s, error))
        return false;
    for (size_t i = 0; i < self->grid.selection->count; i++) {
        if (self->grid.selection->words[i])
            row->values[i] = read_word(self, i);
        else if (self->columns[i] >= 0 &&
                 !csv_number(csv, self->columns[i], &row->values[i], error))
            return false;
    }
    return true;
}

/* With a time column, the times show whether a line of text has taken the place of a sample. */
static enum csv_result next_sample(struct csv_reader *self, struct error *error)
{
    enum csv_result result;
    while ((result = csv_next_sample(self->csv, error)) == CSV_ROW && self->csv->row.count == 0) {
        if (self->text_lines++ == 0)
            self->first_text_line = self->csv->row.line;
        if (self->clock.column < 0)
            break;
    }
    if (result == CSV_END && self->text_lines > 0) {
        READER_NOTE(&self->recording.info,
                    "line %" PRIu64 " has text in place of samples; such lines (%" PRIu64
                    " in all) are left out, and missing samples are a gap",
                    self->first_text_line, self->text_lines);
        self->text_lines = 0;
    }
    return result;
}

static enum source_result read_batch(struct csv_reader *self, struct error *error)
{
    uint64_t line = self->csv->next_line;
    self->used = 0;
    self->count = plain_read(&self->plan, self->csv, self->rows, BATCH_ROWS);
    if (self->count == 0) {
        enum csv_result result = next_sample(self, error);
        if (result == CSV_END)
            return SOURCE_END;
        if (result == CSV_FAILED || !read_cells(self, self->rows, error))
            return SOURCE_FAILED;
        line = self->csv->row.line;
        self->count = 1;
    }
    if (!time_rows(self, self->rows, self->count, line, error))
        return SOURCE_FAILED;
    self->recording.summary.duration_s =
        self->last_s + (self->repeats + 1) * self->clock.spacing.period;
    return SOURCE_BLOCK;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    struct csv_reader *self = (struct csv_reader *)source;
    block->count = 0;
    block->clipped = false;
    for (;;) {
        self->used +=
            row_grid_fill(&self->grid, self->rows + self->used, self->count - self->used, block);
        if (self->used < self->count)
            return SOURCE_BLOCK;
        enum source_result result = read_batch(self, error);
        if (result == SOURCE_END && self->grid.next == 0) {
            error_set(error, "%s: no row has a number in every column that is needed",
                      self->recording.info.name);
            return SOURCE_FAILED;
        }
        if (result != SOURCE_BLOCK)
            return result == SOURCE_END && block->count > 0 ? SOURCE_BLOCK : result;
    }
}

static enum source_result skim(struct recording *recording, struct error *error)
{
    return read_batch((struct csv_reader *)recording, error);
}

static void plan_rows(struct csv_reader *self)
{
    self->plan.count = 0;
    for (size_t i = 0; i < self->grid.selection->count; i++)
        if (self->grid.selection->words[i])
            return;
    if (self->clock.numeric || self->clock.column < 0)
        plain_plan_init(&self->plan, &self->csv->layout, self->clock.column, self->columns,
                        self->grid.selection->count);
}

static bool select_columns(struct recording *recording, struct error *error)
{
    struct csv_reader *self = (struct csv_reader *)recording;
    const struct csv_layout *layout = &self->csv->layout;
    if (isnan(self->clock.spacing.period) && self->clock.column < 0 && layout->other_rate_line)
        return FAIL(error,
                    "lines %" PRIu64 " and %" PRIu64
                    " give different sample rates; give --sample-rate",
                    layout->stated_rate_line, layout->other_rate_line);
    if (isnan(self->clock.spacing.period) && self->clock.column < 0)
        return FAIL(error, "there is no time column; give --sample-rate, or name it with "
                           "--time-column");
    if (isnan(self->clock.spacing.period))
        return FAIL(error, "there are too few rows of samples to tell their rate");
    const struct selection *selection = &recording->assignment.selection;
    for (size_t i = 0; i < selection->count; i++) {
        int channel = selection->channels[i];
        self->columns[i] = channel < 0 ? -1 : self->channels[channel].number - 1;
    }
    plan_rows(self);
    return true;
}

static void close_reader(struct source *source)
{
    struct csv_reader *self = (struct csv_reader *)source;
    csv_close(self->csv);
    free(self->channels);
    free(self);
}

static bool check_form(struct recording *recording, struct error *error)
{
    return csv_check_one_row_per_sample(((struct csv_reader *)recording)->csv, &recording->info,
                                        error);
}

struct recording *csv_reader_open(struct stream *stream, const struct recording_options *options,
                                  struct error *error)
{
    struct csv_clock clock;
    AUTO(csv_close) struct csv *csv = csv_from_stream(stream, options->date_order, error);
    if (!csv || !csv_clock_init(&clock, csv, options, error))
        return NULL;
    struct csv_reader *self = memory_new(1, sizeof *self);
    self->recording = (struct recording){
        .source = {read_block, close_reader},
        .check = check_form,
        .select = select_columns,
        .skim = skim,
        .stream = stream,
        .info = {.name = stream->name, .format = "CSV", .start_s = clock.start_s},
        .labelled = csv->layout.has_header,
    };
    self->csv = TAKE(csv);
    self->clock = clock;
    row_grid_init(&self->grid, clock.spacing, &self->recording.assignment.selection);
    self->repeats = -1; /* the first row has the time 0 too */
    struct recording_info *info = &self->recording.info;
    if (clock.assumed[0])
        READER_NOTE(info, "%s", clock.assumed);
    info->channels = self->channels = csv_list_channels(self->csv, &clock, &info->channel_count);
    plan_rows(self);
    return &self->recording;
}
