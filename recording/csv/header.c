#include "recording/csv/header.h"

#include <string.h>

#include "recording/csv/preamble.h"
#include "recording/csv/separator.h"

enum row_kind {
    ROW_OF_DATA,
    ROW_OF_FLAWED_DATA, /* begins as data does, and goes on with text */
    ROW_OF_NAMES,
    ROW_OF_TITLE,
};

/* A lone cell is a title, unless the table has one column. */
static bool is_wide(const struct csv_layout *layout, const struct row *row)
{
    return row->count > 1U + row->stamped || layout->width == 1U + row->stamped;
}

/* Judges by the cells in the columns that hold values further down. */
static enum row_kind row_kind(const struct csv_layout *layout, const struct row *row)
{
    size_t values = 0, texts = 0, cells = 0;
    enum column_kind first = COLUMN_EMPTY, last = COLUMN_EMPTY;
    if (csv_row_has_key(row))
        return ROW_OF_TITLE;
    for (size_t c = row->stamped; c < row->count && c < layout->width; c++) {
        if (!kind_is_value(layout->columns[c].kind))
            continue;
        last = cell_kind(row->cells[c]);
        if (kind_is_value(last) &&
            (last == COLUMN_NUMBER) != (layout->columns[c].kind == COLUMN_NUMBER))
            last = COLUMN_TEXT;
        first = cells++ == 0 ? last : first;
        values += kind_is_value(last);
        texts += last == COLUMN_TEXT;
    }
    if (texts == 0 && cells > 0)
        return ROW_OF_DATA;
    if (values > 0)
        return kind_is_value(first) ? ROW_OF_FLAWED_DATA : ROW_OF_TITLE;
    return is_wide(layout, row) && (texts * 2 > cells || last == COLUMN_TEXT) ? ROW_OF_NAMES
                                                                              : ROW_OF_TITLE;
}

static bool holds_units(const struct row *row)
{
    size_t units = 0, filled = 0;
    for (size_t c = 0; c < row->count; c++) {
        struct label_text label = cell_label(row->cells[c]);
        if (kind_is_value(cell_kind(row->cells[c])))
            return false;
        bool unit = label_is_unit(label.text) ||
                    label_is_one_of(label.text, NAMES("unit", "units")) || label.text[0] == '(' ||
                    label.text[0] == '[' || strcmp(label.text, "-") == 0;
        units += c == 0 ? 2 * unit : unit; /* a unit of time in front is telling */
        filled += !cell_is_unknown(row->cells[c]);
    }
    return units * 2 > filled;
}

static void join_cells(struct row *row, size_t first)
{
    row->cells[first] = row_span(row, first, first + 1);
    row->count--;
    memmove(&row->cells[first + 1], &row->cells[first + 2],
            (row->count - first - 1) * sizeof *row->cells);
}

/* Between columns of spaces, a name of several words has fewer spaces than lie between names. */
static void join_words(struct row *row, size_t width)
{
    while (row->count > width) {
        size_t closest = 0;
        ptrdiff_t least = PTRDIFF_MAX, most = 0;
        for (size_t c = 0; c + 1 < row->count; c++) {
            const char *end = row->cells[c].bytes + row->cells[c].size;
            ptrdiff_t gap = *end == '\t' ? 2 : row->cells[c + 1].bytes - end;
            if (cell_is_one_of(row->cells[c + 1], NAMES("time", "stamp")))
                gap--;
            closest = gap < least ? c : closest;
            least = gap < least ? gap : least;
            most = gap > most ? gap : most;
        }
        if (least > 1 || least == most)
            return;
        join_cells(row, closest);
    }
}

static void take_names(struct csv_layout *layout, struct cursor *cursor, struct row *row)
{
    row_next(cursor, row);
    bool spaced = cursor->separator == ' ' && layout->width > 1;
    if (spaced)
        join_words(row, layout->width);
    /* One name for a date and a time that a space has parted, or none for a terminal's stamp. */
    bool lacks_first =
        spaced && layout->columns[0].kind == COLUMN_DATE && layout->columns[1].kind == COLUMN_TIME;
    size_t first =
        row->count + 1 == layout->width && (lacks_first || (layout->stamped && !row->stamped));
    layout->has_header = true;
    layout->width = first + row->count;
    for (size_t c = row->stamped; c < row->count; c++)
        csv_column_name(&layout->columns[first + c], row->cells[c]);
}

static void take_units(struct csv_layout *layout, struct cursor *cursor, struct row *row)
{
    struct cursor ahead = *cursor;
    if (row_next(&ahead, row) != ROW_READ || !holds_units(row))
        return;
    *cursor = ahead;
    for (size_t c = 0; c < row->count && c < layout->width; c++)
        csv_column_unit(&layout->columns[c], row->cells[c]);
}

/* Where the parts of a table begin. `at` is NULL in one that is not there. */
struct parts {
    struct cursor names;
    struct cursor comment; /* one as wide as the table: NumPy and gnuplot put the names there */
    struct cursor data;
};

static struct parts find_parts(const struct csv_layout *layout, struct cursor cursor,
                               struct row *row)
{
    struct parts parts = {0};
    bool below_names = false;
    for (size_t i = 0, run = 0; i < CSV_SURVEY_ROWS && run < CSV_SETTLED_ROWS; i++) {
        struct cursor before = cursor;
        if (row_next(&cursor, row) != ROW_READ)
            break;
        enum row_kind kind = row_kind(layout, row);
        if (row->comment) {
            if (kind == ROW_OF_NAMES && row->count == layout->width && !parts.data.at)
                parts.comment = before;
            continue;
        }
        bool names = kind == ROW_OF_NAMES && !(below_names && holds_units(row));
        /* Text among the rows of data is a flaw to report, or a footer. */
        if (names && !(parts.names.at && parts.data.at))
            parts = (struct parts){.names = before};
        if (kind <= ROW_OF_FLAWED_DATA && !parts.data.at && is_wide(layout, row))
            parts.data = before;
        below_names = names;
        run = kind == ROW_OF_DATA ? run + 1 : 0;
    }
    return parts;
}

/* With no values to go by, the header is the first of the widest rows. */
static struct cursor find_widest(struct cursor cursor, struct row *row)
{
    struct cursor widest = {0}, before = cursor;
    size_t width = 0;
    for (size_t i = 0; i < CSV_SURVEY_ROWS && row_next(&cursor, row) == ROW_READ; i++) {
        if (row->count > width && !row->comment) {
            width = row->count;
            widest = before;
        }
        before = cursor;
    }
    return widest;
}

void csv_take_header(struct csv_layout *layout, struct row *row)
{
    struct parts parts = find_parts(layout, layout->data, row);
    if (layout->width == 0)
        parts.names = find_widest(layout->data, row);
    if (parts.names.at || parts.comment.at) {
        layout->data = parts.names.at ? parts.names : parts.comment;
        layout->preamble_end = layout->data.at;
        take_names(layout, &layout->data, row);
        take_units(layout, &layout->data, row);
    } else if (parts.data.at) {
        layout->data = parts.data;
        layout->preamble_end = layout->data.at;
    }
    for (size_t c = 0; c < layout->width; c++)
        if (!layout->columns[c].named)
            snprintf(layout->columns[c].name, LABEL_SIZE, "column %zu", c + 1);
}

bool csv_row_is_data(const struct csv_layout *layout, const struct row *row)
{
    return row_kind(layout, row) <= ROW_OF_FLAWED_DATA;
}
