#include "recording/csv/channels.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/units.h"

enum {
    LOOK_ROWS = 200,
    MOST_KEYS = 16,   /* a column with more different cells does not name channels */
    COUNTER_ROWS = 50 /* no signal rises so evenly for so long */
};

/* A logger's own count of time or of samples, beside the time that is used. */
static bool rises_evenly(struct csv *csv, size_t column)
{
    struct error ignored;
    double last = NAN, first_step = NAN, number;
    size_t rows = 0;
    csv_rewind(csv, true);
    for (; rows < COUNTER_ROWS && csv_next_sample(csv, &ignored) == CSV_ROW; rows++) {
        if (!csv_number(csv, column, &number, &ignored) || isnan(number))
            break;
        first_step = rows == 1 ? number - last : first_step;
        if (rows > 0 && !(fabs(number - last - first_step) < first_step / 2))
            break;
        last = number;
    }
    csv_rewind(csv, false);
    return rows == COUNTER_ROWS;
}

static bool counts_rows(struct csv *csv, const struct csv_clock *clock, size_t column)
{
    const struct csv_layout *layout = &csv->layout;
    const struct csv_column *about = &layout->columns[column];
    if (column == 0 && layout->has_header && (!about->named || label_fit(about->name, "sample")))
        return true;
    if (!about->named && clock->column >= 0 && (int)column == clock->column + 1 &&
        column + 1 < layout->width)
        return rises_evenly(csv, column);
    return text_choice(about->name, NAMES("index", "n", "no", "nr", "row", "count", "seq", "id")) >=
           0;
}

struct recording_channel *csv_list_channels(struct csv *csv, const struct csv_clock *clock,
                                            size_t *count)
{
    const struct csv_layout *layout = &csv->layout;
    struct recording_channel *channels = memory_new(layout->width, sizeof *channels);
    *count = 0;
    for (size_t c = 0; c < layout->width; c++) {
        const struct csv_column *column = &layout->columns[c];
        bool numbers = column->kind == COLUMN_NUMBER;
        if ((int)c == clock->column || (!numbers && (!column->named || column->kind > COLUMN_TEXT)))
            continue;
        bool auxiliary = !numbers || csv_names_time(column) || counts_rows(csv, clock, c);
        if (auxiliary && !layout->has_header)
            continue; /* the others are taken by their position */
        struct recording_channel *channel = &channels[(*count)++];
        text_copy(channel->label, sizeof channel->label, column->name);
        const struct unit *unit = unit_find(column->unit);
        text_copy(channel->unit, sizeof channel->unit, unit ? unit->name : column->unit);
        channel->rate_hz = 1 / clock->spacing.period;
        channel->number = (int)c + 1;
        channel->auxiliary = auxiliary;
        channel->has_words = column->kind == COLUMN_TEXT;
    }
    return channels;
}

/* The different cells in a column's first rows, and how often a cell differs from the one above. */
struct keys {
    char all[MOST_KEYS + 1][LABEL_SIZE];
    size_t count, rows, changes;
};

static void gather_keys(struct keys *keys, struct csv *csv, size_t column)
{
    struct error ignored;
    size_t last = 0;
    *keys = (struct keys){0};
    csv_rewind(csv, true);
    while (keys->rows < LOOK_ROWS && keys->count <= MOST_KEYS &&
           csv_next_sample(csv, &ignored) == CSV_ROW) {
        size_t at = 0;
        keys->rows++;
        if (csv_is_unknown(csv, column))
            continue;
        text_copy(keys->all[keys->count], LABEL_SIZE, csv_text(csv, column));
        while (strcmp(keys->all[at], keys->all[keys->count]) != 0)
            at++;
        keys->count += at == keys->count;
        keys->changes += at != last;
        last = at;
    }
    csv_rewind(csv, false);
}

static bool is_named_as_key(const char *label)
{
    return label_is_one_of(label, NAMES("channel", "ch", "sensor", "sensor id", "name", "variable",
                                        "parameter", "type", "topic", "tag", "quantity",
                                        "measurement", "metric", "field"));
}

bool csv_check_one_row_per_sample(struct csv *csv, const struct recording_info *info,
                                  struct error *error)
{
    size_t of_numbers = 0;
    for (size_t i = 0; i < info->channel_count; i++)
        of_numbers += !info->channels[i].auxiliary && !is_named_as_key(info->channels[i].label);
    for (size_t c = 0; c < csv->layout.width && of_numbers == 1; c++) {
        bool named = is_named_as_key(csv_name(csv, c));
        if (!named && csv->layout.columns[c].kind != COLUMN_TEXT)
            continue;
        struct keys keys;
        gather_keys(&keys, csv, c);
        if (keys.count >= 2 && keys.count <= MOST_KEYS &&
            (named ? keys.changes >= 2 : keys.changes > keys.rows / 2))
            return FAIL(
                error,
                "its rows take turns between channels, which the column '%s' names ('%.30s', "
                "'%.30s'); keep the header and the rows of one channel only",
                csv_name(csv, c), keys.all[0], keys.all[1]);
    }
    return true;
}
