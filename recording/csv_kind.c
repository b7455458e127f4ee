#include "recording/csv_kind.h"

#include <ctype.h>

#include "recording/label.h"
#include "recording/number.h"
#include "recording/stamp.h"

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
    char text[LABEL_UNIT_SIZE] = "";
    if (size > 0 && unit.size > 0)
        label_from_bytes(text, sizeof text, unit.bytes, unit.size);
    if (!text[0] || !(label_is_unit(text) || label_is_per_minute(text)))
        return (struct csv_cell){"", 0, false};
    while (size > 0 && cell->bytes[size - 1] == ' ')
        size--;
    cell->size = size;
    return unit;
}

enum column_kind cell_kind(struct csv_cell cell)
{
    double number;
    struct stamp stamp;
    if (cell_is_unknown(cell))
        return COLUMN_EMPTY;
    if (number_plain(cell.bytes, '.', &number) == cell.bytes + cell.size ||
        number_parse(cell.bytes, cell.size, '.', &number) == NUMBER_READ)
        return COLUMN_NUMBER;
    if (stamp_parse(cell.bytes, cell.size, &stamp))
        return stamp.has_time ? COLUMN_TIME : COLUMN_DATE;
    bool is_quantity = cell_take_unit(&cell).size > 0 &&
                       number_parse(cell.bytes, cell.size, '.', &number) == NUMBER_READ;
    return is_quantity ? COLUMN_NUMBER : COLUMN_TEXT;
}
