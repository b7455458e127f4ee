#include "storage/oximeter.h"

#include <math.h>

#include "storage/row.h"

/* clang-format off */
#define ROW struct paired_oximeter
static const struct row_type oximeters = {"oximeter", sizeof(ROW), (const struct cell[]){
    CELL(TEXT, address), CELL(REAL, flat_percent), CELL_AS("worn_s", INT64, habit.last_s),
    CELL_AS("worn_days", INT64, habit.days), {0},
}};
#undef ROW
/* clang-format on */

struct paired_oximeter store_oximeter(struct store *store)
{
    struct paired_oximeter oximeter = {.flat_percent = NAN};
    row_get(store, &oximeters, &oximeter, "");
    return oximeter;
}

void store_put_oximeter(struct store *store, const struct paired_oximeter *oximeter)
{
    sql_script(store, "DELETE FROM oximeter");
    if (oximeter->address[0])
        row_put(store, &oximeters, oximeter);
}
