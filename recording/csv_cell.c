/* The cells of a table's current row, as text, numbers, dates and times. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/units.h"
#include "recording/csv.h"
#include "recording/csv_private.h"
#include "recording/number.h"

const char *csv_text(struct csv *csv, size_t column)
{
    struct csv_cell cell = row_cell(&csv->row, column);
    csv->text = memory_resize(csv->text, cell.size + 1, DECODE_GROWTH);
    size_t size = decode(ENCODING_BYTES, cell.bytes, cell.size, csv->text);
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
    char text[LABEL_UNIT_SIZE];
    label_from_bytes(text, sizeof text, suffix.bytes, suffix.size);
    bool same = unit_find(unit) ? unit_find(unit) == unit_find(text) : !strcasecmp(unit, text);
    return same || label_is_per_minute(text) ? number : cell;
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

bool csv_stamp(struct csv *csv, size_t column, struct stamp *stamp, int32_t *day,
               struct error *error)
{
    struct csv_cell cell = row_cell(&csv->row, column);
    if (!stamp_parse(cell.bytes, cell.size, stamp))
        return refuse(csv, column,
                      "is not a date or time such as 2026-03-29 or 2026-03-29T08:00:00", error);
    if (!stamp->has_date)
        return true;
    if (csv->last_date.day == 0 || stamp->swappable != csv->last_swappable ||
        memcmp(&stamp->date, &csv->last_date, sizeof stamp->date) != 0) {
        if (!stamp_day(stamp, csv->layout.date_order, &csv->last_day, error))
            return refuse(csv, column, error->text, error);
        csv->last_date = stamp->date;
        csv->last_swappable = stamp->swappable;
    }
    *day = csv->last_day;
    return true;
}

static bool read_serial(struct csv_cell cell, struct stamp *stamp, int32_t *day)
{
    double serial;
    if (number_parse(cell.bytes, cell.size, '\0', &serial) != NUMBER_READ ||
        !stamp_is_serial(serial))
        return false;
    *day = (int32_t)serial - STAMP_SERIAL_OF_1970;
    *stamp = (struct stamp){.has_date = true,
                            .has_time = true,
                            .second_of_day = round(fmod(serial, 1) * DAY_S * 1000) / 1000};
    return true;
}

static bool read_dated(struct csv *csv, size_t column, struct stamp *stamp, int32_t *day,
                       struct error *error)
{
    if (!read_serial(row_cell(&csv->row, column), stamp, day) &&
        !csv_stamp(csv, column, stamp, day, error))
        return false;
    return stamp->has_date || refuse(csv, column, "has no date", error);
}

bool csv_date(struct csv *csv, size_t column, int32_t *day, struct error *error)
{
    struct stamp stamp;
    return read_dated(csv, column, &stamp, day, error);
}

bool csv_time(struct csv *csv, size_t column, double *time_s, struct error *error)
{
    struct stamp stamp;
    int32_t day = 0;
    if (!read_dated(csv, column, &stamp, &day, error))
        return false;
    if (!stamp.has_time)
        return refuse(csv, column, "has no time of day", error);
    if (stamp.has_offset)
        *time_s = (double)day * DAY_S + stamp.second_of_day - stamp.offset_s;
    else
        *time_s =
            (double)civil_local_time(day, (int)stamp.second_of_day) + fmod(stamp.second_of_day, 1);
    return true;
}
