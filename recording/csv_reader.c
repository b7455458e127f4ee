/* A table as a recording: a time for each row, and a channel for each column of numbers. */
#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/units.h"
#include "recording/csv.h"
#include "recording/csv_clock.h"
#include "recording/csv_plain.h"
#include "recording/reader.h"

enum {
    BATCH_ROWS = 256, /* 10 KiB, which stays in the fastest cache */
    SLOWED_ROWS = 100 /* this many gaps in a row are a new sample rate */
};

struct csv_reader {
    struct reader reader;
    struct csv *csv;
    struct csv_clock clock;
    struct recording_channel *channels;

    int columns[BLOCK_MAX_CHANNELS]; /* of the selected channels, or -1 */
    struct plain_plan plan;
    struct row_grid grid;

    struct grid_row rows[BATCH_ROWS];
    size_t used, count;
    double last_s;    /* the latest time */
    double repeats;   /* rows after the first that have it */
    size_t late_rows; /* in a row, each after a gap */
};

static bool check_step(struct csv_reader *self, double step_s, struct error *error)
{
    if (step_s < 0)
        return FAIL(error, "the time runs backwards, by %.6g s", -step_s);
    if (step_s > READER_MAX_GAP_S)
        return FAIL(error, "the time jumps ahead by more than a year");
    if (++self->late_rows > SLOWED_ROWS && self->grid.channels > 0)
        return FAIL(error,
                    "the sample rate has fallen from %.4g Hz to about %.3g Hz; split the file",
                    1 / self->clock.spacing.period, 1 / step_s);
    self->reader.summary.gaps++;
    self->reader.summary.gap_s +=
        fmax(0, step_s - (self->repeats + 1) * self->clock.spacing.period);
    return true;
}

/* Turns the readings of rows from consecutive lines into seconds, and checks them. */
static bool time_rows(struct csv_reader *self, struct grid_row *rows, size_t count, uint64_t line,
                      struct error *error)
{
    struct csv_clock *clock = &self->clock;
    struct recording_summary *summary = &self->reader.summary;
    for (size_t i = 0; i < count && clock->column < 0; i++)
        rows[i].stamp_s = (double)(summary->records + i) * clock->spacing.period;
    summary->records += count;

    const double first = clock->first, unit_s = clock->unit_s, longest_s = clock->spacing.longest;
    double last_s = self->last_s;
    for (size_t i = 0; i < count; i++) {
        double time_s = rows[i].stamp_s = (rows[i].stamp_s - first) * unit_s;
        if (time_s > last_s && time_s - last_s <= longest_s) {
            self->late_rows = 0;
        } else if (time_s == last_s) {
            self->repeats++;
            continue;
        } else if (isnan(time_s)) {
            continue;
        } else if (!check_step(self, time_s - last_s, error)) {
            return FAIL_AT(error, "%s: line %" PRIu64, self->reader.info.name, line + i);
        }
        self->repeats = 0;
        last_s = time_s;
    }
    self->last_s = last_s;
    return true;
}

static bool read_cells(struct csv_reader *self, struct grid_row *row, struct error *error)
{
    struct csv *csv = self->csv;
    if (self->clock.column >= 0 && !csv_clock_read(&self->clock, csv, &row->stamp_s, error))
        return false;
    for (size_t i = 0; i < self->grid.channels; i++)
        if (self->columns[i] >= 0 && !csv_number(csv, self->columns[i], &row->values[i], error))
            return false;
    return true;
}

static enum source_result read_batch(struct csv_reader *self, struct error *error)
{
    uint64_t line = self->csv->next_line;
    self->used = 0;
    self->count = plain_read(&self->plan, self->csv, self->rows, BATCH_ROWS);
    if (self->count == 0) {
        enum csv_result result = csv_next_sample(self->csv, error);
        if (result == CSV_END)
            return SOURCE_END;
        if (result == CSV_FAILED || !read_cells(self, self->rows, error))
            return SOURCE_FAILED;
        line = self->csv->row.line;
        self->count = 1;
    }
    if (!time_rows(self, self->rows, self->count, line, error))
        return SOURCE_FAILED;
    self->reader.summary.duration_s =
        self->last_s + (self->repeats + 1) * self->clock.spacing.period;
    return SOURCE_BLOCK;
}

static enum source_result read_block(struct reader *reader, struct block *block,
                                     struct error *error)
{
    struct csv_reader *self = (struct csv_reader *)reader;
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
                      reader->info.name);
            return SOURCE_FAILED;
        }
        if (result != SOURCE_BLOCK)
            return result == SOURCE_END && block->count > 0 ? SOURCE_BLOCK : result;
    }
}

static enum source_result skim(struct reader *reader, struct error *error)
{
    return read_batch((struct csv_reader *)reader, error);
}

static void plan_rows(struct csv_reader *self)
{
    if (self->clock.numeric || self->clock.column < 0)
        plain_plan_init(&self->plan, &self->csv->layout, self->clock.column, self->columns,
                        self->grid.channels);
}

static bool select_columns(struct reader *reader, const struct selection *selection,
                           struct error *error)
{
    struct csv_reader *self = (struct csv_reader *)reader;
    if (isnan(self->clock.spacing.period) && self->clock.column < 0)
        return FAIL(error, "there is no time column; give --sample-rate, or name it with "
                           "--time-column");
    if (isnan(self->clock.spacing.period))
        return FAIL(error, "there are too few rows of samples to tell their rate");
    row_grid_init(&self->grid, self->clock.spacing);
    self->grid.channels = selection->count;
    for (size_t i = 0; i < selection->count; i++) {
        int channel = selection->channels[i];
        self->columns[i] = channel < 0 ? -1 : self->channels[channel].number - 1;
        self->grid.scales[i] = selection->scales[i];
    }
    plan_rows(self);
    return true;
}

static void close_reader(struct reader *reader)
{
    struct csv_reader *self = (struct csv_reader *)reader;
    csv_close(self->csv);
    free(self->channels);
    free(self);
}

static bool counts_rows(const struct csv_layout *layout, size_t column)
{
    static const char *const names[] = {"index", "n",   "no", "nr", "row",
                                        "count", "seq", "id", NULL};
    const struct csv_column *about = &layout->columns[column];
    if (column == 0 && layout->has_header && (!about->named || label_fit(about->name, "sample")))
        return true;
    return text_choice(about->name, names) >= 0;
}

static void list_channels(struct csv_reader *self)
{
    const struct csv_layout *layout = &self->csv->layout;
    struct recording_info *info = &self->reader.info;
    info->channels = self->channels = memory_new(layout->width, sizeof *self->channels);
    for (size_t c = 0; c < layout->width; c++) {
        const struct csv_column *column = &layout->columns[c];
        bool numbers = column->kind == COLUMN_NUMBER;
        if ((int)c == self->clock.column ||
            (!numbers && (!column->named || column->kind > COLUMN_TEXT)))
            continue;
        struct recording_channel *channel = &self->channels[info->channel_count++];
        text_copy(channel->label, sizeof channel->label, column->name);
        const struct unit *unit = unit_find(column->unit);
        text_copy(channel->unit, sizeof channel->unit, unit ? unit->name : column->unit);
        channel->rate_hz = 1 / self->clock.spacing.period;
        channel->number = (int)c + 1;
        channel->auxiliary = !numbers || csv_names_time(column) || counts_rows(layout, c);
    }
}

struct reader *csv_reader_open(struct stream *stream, const struct recording_options *options,
                               struct error *error)
{
    struct csv_clock clock;
    AUTO(csv_close) struct csv *csv = csv_from_stream(stream, options->date_order, error);
    if (!csv || !csv_clock_init(&clock, csv, options, error))
        return NULL;
    struct csv_reader *self = memory_new(1, sizeof *self);
    self->reader = (struct reader){
        .select = select_columns,
        .read = read_block,
        .skim = skim,
        .close = close_reader,
        .stream = stream,
        .info = {.name = stream->name, .format = "CSV", .start_s = clock.start_s},
        .labelled = csv->layout.has_header,
    };
    self->csv = TAKE(csv);
    self->clock = clock;
    self->repeats = -1; /* the first row has the time 0 too */
    if (clock.unit_assumed)
        text_append(self->reader.info.assumed, sizeof self->reader.info.assumed,
                    "the time is taken as milliseconds (see --time-unit)");
    list_channels(self);
    plan_rows(self);
    return &self->reader;
}
