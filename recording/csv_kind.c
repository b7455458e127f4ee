#include "recording/csv_kind.h"

#include "recording/number.h"
#include "recording/stamp.h"

enum column_kind cell_kind(struct cell cell)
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
    return COLUMN_TEXT;
}
