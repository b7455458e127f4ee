#include "recording/csv/cell.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "recording/number.h"
#include "recording/stamp.h"

bool cell_is_one_of(struct csv_cell cell, const char *const *words)
{
    for (; *words; words++)
        if ((**words | 0x20) == (*cell.bytes | 0x20) && strlen(*words) == cell.size &&
            strncasecmp(cell.bytes, *words, cell.size) == 0)
            return true;
    return false;
}

bool cell_is_unknown(struct csv_cell cell)
{
    static const char *const words[] = {
        "na",       "n/a",       "n.a.",      "<na>",   "nan",     "-nan", "+nan",
        "nat",      "null",      "none",      "nil",    "missing", "\\N",  "?",
        "-",        "--",        "\u2013",    "\u2014", "inf",     "-inf", "+inf",
        "infinity", "-infinity", "+infinity", "ovf",    "#n/a",    "#nv",  "#div/0!",
        "#value!",  "#num!",     "#ref!",     "#name?", "#null!",  NULL};
    return cell.size == 0 || (!isdigit((unsigned char)*cell.bytes) && cell_is_one_of(cell, words));
}

bool cell_is_total(struct csv_cell cell)
{
    return cell_is_one_of(cell, NAMES("total", "totals", "sum", "mean", "average"));
}

bool cell_repeats_above(const char *text)
{
    return !text[0] ||
           text_choice(text, NAMES("ditto", "\"", "''", "\u3003", "same", "as above")) >= 0;
}

static bool begins_unit(char byte)
{
    return isalpha((unsigned char)byte) || byte == '%' || byte == '/';
}

struct csv_cell cell_take_unit(struct csv_cell *cell)
{
    size_t size = 0;
    while (size < cell->size && !begins_unit(cell->bytes[size]))
        size++;
    struct csv_cell unit = {cell->bytes + size, cell->size - size, false};
    struct label_text label =
        size > 0 && unit.size > 0 ? cell_label(unit) : (struct label_text){""};
    if (!label.text[0] || !(label_is_unit(label.text) || label_is_per_minute(label.text)))
        return (struct csv_cell){"", 0, false};
    while (size > 0 && cell->bytes[size - 1] == ' ')
        size--;
    cell->size = size;
    return unit;
}

enum column_kind cell_kind(struct csv_cell cell)
{
    struct stamp stamp;
    if (cell_is_unknown(cell))
        return COLUMN_EMPTY;
    if (!isnan(number_or_nan(cell.bytes, cell.size, '.')))
        return COLUMN_NUMBER;
    if (stamp_parse(cell.bytes, cell.size, &stamp))
        return stamp.has_time ? COLUMN_TIME : COLUMN_DATE;
    bool is_quantity =
        cell_take_unit(&cell).size > 0 && !isnan(number_or_nan(cell.bytes, cell.size, '.'));
    return is_quantity ? COLUMN_NUMBER : COLUMN_TEXT;
}
