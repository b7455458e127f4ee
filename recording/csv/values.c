/* The cells of a table's current row, as text, numbers, dates and times. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/units.h"
#include "recording/csv/table.h"
#include "recording/number.h"

const char *csv_text(struct csv *csv, size_t column)
{
    struct csv_cell cell = row_cell(&csv->row, column);
    csv->text = memory_resize(csv->text, cell.size + 1, DECODE_GROWTH);
    size_t size = decode_narrow(cell.bytes, cell.size, csv->text);
    size_t length = 0;
    for (size_t at = 0; at < size; at++) {
        at += cell.quoted && csv->text[at] == '"';
        csv->text[length++] = (char)(csv->text[at] ? csv->text[at] : '?');
    }
    csv->text[length] = '\0';
    return csv->text;
}

bool csv_is_unknown(struct csv *csv, size_t column)
{
    return cell_is_unknown(row_cell(&csv->row, column));
}

/* `complaint` may be the error's own text. */
static bool refuse(struct csv *csv, size_t column, const char *complaint, struct error *error)
{
    if (row_cell(&csv->row, column).size == 0)
        return CSV_FAIL(csv, column, error, "the cell is empty");
    return CSV_FAIL(csv, column, error, "'%.40s' %s", csv_text(csv, column), complaint);
}

/* "12.5 Pa" in a column of pascals is 12.5. A rate can only be in one unit. */
static struct csv_cell without_unit(struct csv_cell cell, const char *unit)
{
    struct csv_cell number = cell;
    struct csv_cell suffix = cell_take_unit(&number);
    if (suffix.size == 0)
        return cell;
    struct label_text given = cell_label(suffix);
    bool same =
        unit_find(unit) ? unit_find(unit) == unit_find(given.text) : !strcasecmp(unit, given.text);
    return same || label_is_per_minute(given.text) ? number : cell;
}

bool csv_number(struct csv *csv, size_t column, double *number, struct error *error)
{
    struct csv_cell cell = row_cell(&csv->row, column);
    *number = NAN;
    if (cell.size == 0)
        return true;
    struct csv_column *about = &csv->layout.columns[column];
    if (number_plain(cell.bytes, about->mark == ',' ? ',' : '.', number) == cell.bytes + cell.size)
        return true;
    struct csv_cell digits = without_unit(cell, about->unit);
    if (!about->mark)
        about->mark = number_mark(digits.bytes, digits.size); /* it may have begun with zeros */
    char mark = about->mark;
    if (!mark && csv->layout.data.separator == ';' && memchr(cell.bytes, ',', cell.size))
        mark = ','; /* that is what semicolons are for */
    enum number_result result = number_parse(digits.bytes, digits.size, mark, number);
    if (result != NUMBER_READ || !isfinite(*number))
        *number = NAN;
    if (result == NUMBER_AMBIGUOUS)
        return refuse(csv, column,
                      "could have a decimal comma or a thousands comma; save it without either",
                      error);
    return result == NUMBER_READ || cell_is_unknown(cell) ||
           refuse(csv, column, "is not a number", error);
}

static bool read_stamp(struct csv *csv, size_t column, bool may_be_number, struct stamp *stamp,
                       struct error *error)
{
    struct csv_cell cell = row_cell(&csv->row, column);
    bool is_text = stamp_parse(cell.bytes, cell.size, stamp);
    if (!is_text &&
        !(may_be_number && stamp_from_number(number_or_nan(cell.bytes, cell.size, '\0'), stamp)))
        return refuse(csv, column,
                      "is not a date or time such as 2026-03-29 or 2026-03-29T08:00:00", error);
    if (stamp->has_time)
        csv_column_zone(&csv->layout.columns[column], stamp);
    if (!is_text || !stamp->has_date)
        return true;
    struct stamp *last = &csv->last_date;
    if (!last->has_date || stamp->swappable != last->swappable ||
        memcmp(&stamp->date, &last->date, sizeof stamp->date) != 0) {
        if (!stamp_settle_day(stamp, csv->layout.date_order, error))
            return refuse(csv, column, error->text, error);
        *last = *stamp;
    }
    stamp->day = last->day;
    return true;
}

bool csv_stamp(struct csv *csv, size_t column, struct stamp *stamp, struct error *error)
{
    return read_stamp(csv, column, false, stamp, error);
}

bool csv_dated(struct csv *csv, size_t column, struct stamp *stamp, struct error *error)
{
    return read_stamp(csv, column, true, stamp, error) &&
           (stamp->has_date || refuse(csv, column, "has no date", error));
}

bool csv_timed(struct csv *csv, size_t column, struct stamp *stamp, struct error *error)
{
    return csv_dated(csv, column, stamp, error) &&
           (stamp->has_time || refuse(csv, column, "has no time of day", error));
}
