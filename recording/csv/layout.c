#include "recording/csv/layout.h"

#include <string.h>

#include "base/memory.h"
#include "recording/csv/header.h"
#include "recording/csv/preamble.h"
#include "recording/number.h"
#include "recording/stamp.h"

enum {
    TAIL_LINES = 12 /* enough to tell a table by */
};

/* Excel takes a first line such as "sep=;" for the separator. */
static bool take_separator_line(struct cursor *cursor, struct row *row)
{
    const char *at = cursor->at + (*cursor->at == '"');
    if (strncasecmp(at, "sep=", 4) != 0 || !at[4] || !strchr(",;\t| ", at[4]))
        return false;
    cursor->separator = at[4];
    return row_next(cursor, row) == ROW_READ;
}

static size_t count_rows(struct cursor cursor, struct row *row)
{
    size_t count = 0;
    while (count < CSV_SURVEY_ROWS && row_next(&cursor, row) == ROW_READ)
        count++;
    return count;
}

/* Gives each column the kind of most of its cells, in the rows from `first` on that hold values. */
static void survey_kinds(struct csv_layout *layout, struct cursor cursor, size_t first,
                         struct row *row)
{
    AUTO(free) unsigned(*votes)[COLUMN_KINDS] = memory_new(CSV_MAX_COLUMNS, sizeof *votes);
    enum column_kind kinds[CSV_MAX_COLUMNS];
    for (size_t i = 0; i < CSV_SURVEY_ROWS && row_next(&cursor, row) == ROW_READ; i++) {
        bool valued = false;
        for (size_t c = 0; c < row->count && i >= first && !row->comment; c++) {
            kinds[c] = cell_kind(row->cells[c]);
            valued |= kind_is_value(kinds[c]) && c >= row->stamped;
        }
        layout->stamped |= valued && row->stamped;
        for (size_t c = 0; c < row->count && valued; c++)
            votes[c][kinds[c]]++;
        if (valued && row->count > layout->width && !layout->has_header)
            layout->width = row->count;
    }
    for (size_t c = 0; c < layout->width; c++) {
        enum column_kind *best = &layout->columns[c].kind;
        *best = COLUMN_EMPTY;
        votes[c][COLUMN_EMPTY] = 0;
        for (enum column_kind kind = COLUMN_TEXT; kind < COLUMN_KINDS; kind++)
            if (votes[c][kind] > 0 && votes[c][kind] >= votes[c][*best])
                *best = kind;
    }
}

/* From the last of the first few rows, since a title such as "Baud: 9600" looks like one too. */
static void take_cell_labels(struct csv_layout *layout, struct row *row)
{
    struct cursor cursor = layout->data;
    for (size_t i = 0; i < CSV_SETTLED_ROWS && row_next(&cursor, row) == ROW_READ; i++) {
        for (size_t c = 0; c < row->count && c < layout->width; c++) {
            struct csv_cell cell = row->cells[c];
            struct csv_cell label = {cell.bytes - cell.label_size, 0};
            if (cell.label_size == 0)
                continue;
            label.size = strcspn(label.bytes, ":=");
            csv_column_name(&layout->columns[c], label);
            layout->has_header = true;
        }
    }
}

/* Also the unit that cells carry. A column that does not show its mark follows the others. */
static void find_marks(struct csv_layout *layout, struct row *row)
{
    struct cursor cursor = layout->data;
    char usual = '\0';
    for (size_t i = 0; i < CSV_SURVEY_ROWS && row_next(&cursor, row) == ROW_READ; i++) {
        for (size_t c = 0; c < row->count && c < layout->width && !row->comment; c++) {
            struct csv_column *column = &layout->columns[c];
            struct csv_cell cell = row->cells[c];
            struct csv_cell unit =
                column->kind == COLUMN_NUMBER ? cell_take_unit(&cell) : (struct csv_cell){0};
            if (unit.size > 0 && !column->unit[0] && i < CSV_SETTLED_ROWS)
                csv_column_unit(column, unit);
            if (!column->mark && (column->mark = number_mark(cell.bytes, cell.size)))
                usual = column->mark;
        }
    }
    for (size_t c = 0; c < layout->width; c++)
        if (!layout->columns[c].mark)
            layout->columns[c].mark = usual;
}

static void find_date_order(struct csv_layout *layout, size_t column, struct row *row)
{
    struct cursor cursor = layout->data;
    while (row_next(&cursor, row) == ROW_READ) {
        struct csv_cell cell = row_cell(row, column);
        struct stamp stamp;
        if (row->comment || !stamp_parse(cell.bytes, cell.size, &stamp))
            continue;
        layout->date_order = stamp_order(&stamp);
        if (layout->date_order != DATE_ORDER_DETECT || !stamp.swappable)
            return;
        layout->date_order_in_doubt = true;
    }
}

void csv_detect_layout(struct csv_layout *layout, struct cursor start, struct row *row)
{
    start.labelled = csv_detect_labels(start, row);
    if (!take_separator_line(&start, row))
        start.separator = csv_detect_separator(start, row);
    layout->data = start;
    layout->preamble_end = start.at;
    survey_kinds(layout, start, count_rows(start, row) / 2, row); /* clear of any preamble */
    csv_take_header(layout, row);
    survey_kinds(layout, layout->data, 0, row);
    csv_read_preamble(layout, start, row);
    take_cell_labels(layout, row);
    find_marks(layout, row);
    for (size_t c = 0; c < layout->width && layout->date_order == DATE_ORDER_DETECT; c++)
        if (layout->columns[c].kind >= COLUMN_DATE)
            find_date_order(layout, c, row);
    layout->date_order_in_doubt &= layout->date_order == DATE_ORDER_DETECT;
}

bool csv_layout_missed_table(const struct csv_layout *layout, struct cursor start, struct row *row)
{
    struct cursor tail = start;
    tail.at = start.end;
    for (int lines = 0; lines < TAIL_LINES && tail.at > start.at;)
        lines += *--tail.at == '\n';
    start.end = tail.at;
    start.separator = tail.separator = layout->data.separator;
    tail.labelled = layout->data.labelled;
    if (count_rows(start, row) + TAIL_LINES < CSV_MAX_PREAMBLE_ROWS)
        return false;
    for (struct cursor cursor = tail; row_next(&cursor, row) == ROW_READ;)
        if (csv_row_is_data(layout, row) &&
            (layout->columns[0].kind != COLUMN_TEXT || cell_kind(row->cells[0]) == COLUMN_TEXT))
            return false;
    tail.separator = csv_detect_separator(tail, row);
    size_t with_values = 0;
    while (row_next(&tail, row) == ROW_READ)
        with_values += !row->comment && kind_is_value(cell_kind(row->cells[0]));
    return with_values >= TAIL_LINES - 2;
}
