#include "recording/csv/preamble.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "recording/description.h"
#include "recording/number.h"

enum {
    LINE_SIZE = 512, /* of a row that is searched for the sample rate */
    MAX_LISTED = 64, /* channels in a list of one label and one unit to a row */
};

static const char *find_any(const char *text, const char *const *words)
{
    const char *found = NULL;
    for (; *words && !found; words++)
        found = strcasestr(text, *words);
    return found;
}

static bool ends_with(struct csv_cell cell, char last)
{
    return cell.size > 0 && cell.bytes[cell.size - 1] == last;
}

enum key_kind {
    KEY_OTHER,
    KEY_LABELS,
    KEY_UNITS,
};

/* The key is the first cell, or the part of it before a colon or an equals sign. */
static enum key_kind read_key(struct csv_cell cell, size_t *size)
{
    for (*size = 0; *size < cell.size && cell.bytes[*size] != ':' && cell.bytes[*size] != '=';)
        ++*size;
    struct label_text key = label_text(cell.bytes, *size);
    if (strcasestr(key.text, "unit"))
        return label_best_fit(key.text, NAMES("time", "x")) ? KEY_OTHER : KEY_UNITS;
    return find_any(key.text, NAMES("channel", "label", "column", "signal")) ? KEY_LABELS
                                                                             : KEY_OTHER;
}

bool csv_row_has_key(const struct row *row)
{
    size_t size;
    struct csv_cell first = row->cells[0];
    enum key_kind kind = read_key(first, &size);
    if (size < first.size && (kind != KEY_OTHER || strncmp(first.bytes + size, "=\t", 2) == 0))
        return true;
    return ends_with(row->cells[0], '=') ||
           (ends_with(row->cells[0], ':') && !ends_with(row->cells[row->count - 1], ':'));
}

/* Also "CH1" and "Channel 2", which say no more than no name does. */
static bool lacks_name(const struct csv_column *column)
{
    char stem[LABEL_SIZE];
    size_t length = strcspn(column->name, "0123456789");
    text_copy(stem, length + 1, column->name);
    return !column->named ||
           (column->name[length] && label_is_one_of(stem, NAMES("ch", "channel")));
}

static void give_label(struct csv_layout *layout, struct csv_column *column, struct csv_cell label)
{
    if (lacks_name(column) && cell_kind(label) == COLUMN_TEXT) {
        csv_column_name(column, label);
        layout->has_header = true;
    }
}

/*
 * The columns that `count` labels or units are for: the last so many that hold numbers or a time.
 * Only the time may be left without one. False if they do not fit.
 */
static bool find_columns(const struct csv_layout *layout, size_t count, size_t *columns)
{
    size_t found = 0, numbers = 0;
    for (size_t c = layout->width; c-- > 0;) {
        numbers += layout->columns[c].kind == COLUMN_NUMBER;
        if ((count == layout->width || kind_is_value(layout->columns[c].kind)) && found < count)
            columns[count - ++found] = c;
    }
    return count > 0 && found == count && numbers <= count + 1;
}

/* A key and a cell for each channel: "ChannelTitle=", "Thorax", "Abdomen"; or "Units: s", "Pa". */
static void take_keyed_row(struct csv_layout *layout, struct row *row)
{
    struct csv_cell key = row->cells[0];
    size_t key_size;
    enum key_kind kind = read_key(key, &key_size);
    size_t first = key_size + 1 >= key.size;
    if (first == 0)
        row->cells[0] = (struct csv_cell){key.bytes + key_size + 1, key.size - key_size - 1};

    size_t columns[CSV_MAX_COLUMNS];
    if (kind == KEY_OTHER || !find_columns(layout, row->count - first, columns))
        return;
    for (size_t i = first; i < row->count; i++) {
        struct csv_column *column = &layout->columns[columns[i - first]];
        if (kind == KEY_LABELS)
            give_label(layout, column, row->cells[i]);
        else if (!column->unit[0])
            csv_column_unit(column, row->cells[i]);
    }
}

/* The unit behind a number, or else the one in brackets before it. */
static void copy_unit(char unit[LABEL_UNIT_SIZE], const char *key, const char *number,
                      const char *behind)
{
    const char *at = behind + strspn(behind, " \t?,;\"");
    const char *bracket = strpbrk(key, "([");
    if (bracket && bracket < number)
        at = bracket + 1;
    snprintf(unit, LABEL_UNIT_SIZE, "%.*s", (int)strcspn(at, " \t?,;/\")]}"), at);
}

/* From the likes of "Interval= 0.04 s", "Sampling rate (Hz): 25" and "40 msec/sample"; else 0. */
static double stated_rate_hz(const char *line)
{
    const char *rate =
        find_any(line, NAMES("sample rate", "sampling rate", "samplerate", "sample_rate",
                             "sampling_rate", "samplingrate", "sampling freq", "sample freq",
                             "scan rate", "fs=", "fs =", "fs:"));
    const char *interval = find_any(line, NAMES("interval", "period", "delta_x", "dt=", "dt ="));
    bool is_ratio = find_any(line, NAMES("/sample", "samples/s"));
    const char *key = is_ratio ? line : rate ? rate : interval;
    const char *number = key ? strpbrk(key, "0123456789") : NULL;
    if (!number)
        return 0;
    double value;
    char mark = number[strspn(number, "0123456789")] == ',' ? ',' : '.';
    const char *behind = number_plain(number, mark, &value);
    if (!behind || number[-(number > line)] == '.')
        return 0;
    char unit[LABEL_UNIT_SIZE];
    double to_s;
    copy_unit(unit, key, number, behind);
    if (unit_factor(unit, "s", &to_s))
        return 1 / (value * to_s);
    if (!rate && !is_ratio && !unit[0] && value < 1) /* only seconds are this small */
        return 1 / value;
    if (strcasecmp(unit, "kHz") == 0)
        return 1000 * value;
    return (rate && !unit[0]) || text_choice(unit, NAMES("Hz", "sps", "samples")) >= 0 ? value : 0;
}

static void take_rate(struct csv_layout *layout, double rate_hz, uint64_t line)
{
    const double rounding = 0.01;
    if (!(rate_hz > 0 && rate_hz <= RECORDING_MAX_RATE_HZ) || layout->other_rate_line)
        return;
    if (!layout->stated_rate_line) {
        layout->stated_rate_hz = rate_hz;
        layout->stated_rate_line = line;
    } else if (fabs(rate_hz / layout->stated_rate_hz - 1) > rounding) {
        layout->stated_rate_hz = 0;
        layout->other_rate_line = line;
    }
}

/* Some loggers list the channels downwards, each as a row with its label and one with its unit. */
struct channel_list {
    struct csv_cell labels[MAX_LISTED], units[MAX_LISTED];
    size_t count;
};

static void follow_list(struct channel_list *list, const struct row *row)
{
    struct csv_cell line = row_span(row, 0, row->count - 1);
    if (list->count == MAX_LISTED)
        return;
    if (label_is_unit(cell_label(line).text) && list->labels[list->count].size > 0)
        list->units[list->count++] = line;
    else
        list->labels[list->count] = line;
}

static void take_list(struct csv_layout *layout, const struct channel_list *list)
{
    size_t columns[MAX_LISTED];
    if (!find_columns(layout, list->count, columns))
        return;
    for (size_t i = 0; i < list->count; i++) {
        struct csv_column *column = &layout->columns[columns[i]];
        if (lacks_name(column) && !column->unit[0]) {
            give_label(layout, column, list->labels[i]);
            csv_column_unit(column, list->units[i]);
        }
    }
}

void csv_read_preamble(struct csv_layout *layout, struct cursor start, struct row *row)
{
    struct channel_list list = {0};
    while (row_next(&start, row) == ROW_READ && start.at <= layout->data.at) {
        char line[LINE_SIZE];
        struct csv_cell all = row_span(row, 0, row->count - 1);
        label_from_bytes(line, sizeof line, all.bytes, all.size);
        take_rate(layout, stated_rate_hz(line), row->line);
        follow_list(&list, row);
        if (start.at <= layout->preamble_end)
            take_keyed_row(layout, row);
    }
    take_list(layout, &list);
}
