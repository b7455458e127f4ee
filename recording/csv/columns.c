#include "recording/csv/columns.h"

#include "base/text.h"
#include "base/units.h"

void csv_column_name(struct csv_column *column, struct csv_cell name)
{
    label_from_bytes(column->name, sizeof column->name, name.bytes, name.size);
    column->named = column->name[0];
    struct stamp zone = {0};
    stamp_zone_of_label(column->name, &zone);
    column->names_zone = zone.has_offset;
    column->offset_s = zone.offset_s;
    if (!column->unit[0])
        text_copy(column->unit, sizeof column->unit, label_split(column->name).unit);
}

void csv_column_unit(struct csv_column *column, struct csv_cell unit)
{
    char text[LABEL_UNIT_SIZE];
    label_from_bytes(text, sizeof text, unit.bytes, unit.size);
    if (cell_is_unknown(unit) || text[0] == '*' || unit_find(column->unit))
        return;
    bool in_brackets = text[0] == '(' || text[0] == '[';
    text_copy(column->unit, sizeof column->unit, in_brackets ? label_split(text).unit : text);
}

void csv_column_zone(const struct csv_column *column, struct stamp *stamp)
{
    stamp->offset_s = stamp->has_offset ? stamp->offset_s : column->offset_s;
    stamp->has_offset |= column->names_zone;
}
