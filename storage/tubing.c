#include "storage/tubing.h"

#include <math.h>

#include "storage/row.h"

struct shape_row {
    int harmonic;
    double real_pa_s, imaginary_pa_s;
};

/* clang-format off */
#define ROW struct tubing_memory
static const struct row_type tubings = {"tubing", sizeof(ROW), (const struct cell[]){
    CELL(REAL, breath_pa), CELL(REAL, turn_s), CELL(REAL, jitter), {0},
}};
#undef ROW

#define ROW struct shape_row
static const struct row_type shape_rows = {"machine_shape", sizeof(ROW), (const struct cell[]){
    CELL(INT, harmonic), CELL(REAL, real_pa_s), CELL(REAL, imaginary_pa_s), {0},
}};
#undef ROW
/* clang-format on */

void store_put_tubing(struct store *store, const struct tubing_memory *memory)
{
    row_put(store, &tubings, memory);
    sql_script(store, "DELETE FROM machine_shape");
    for (int i = 0; i < memory->harmonics; i++)
        row_put(store, &shape_rows,
                &(struct shape_row){i + 1, memory->real[i], memory->imaginary[i]});
}

void store_tubing(struct store *store, struct tubing_memory *memory)
{
    *memory = (struct tubing_memory){.breath_pa = NAN, .turn_s = NAN};
    row_get(store, &tubings, memory, "");
    size_t count;
    AUTO(free)
    struct shape_row *rows =
        ROW_LOAD(store, &shape_rows, &count, "WHERE harmonic BETWEEN 1 AND ?1 ORDER BY harmonic",
                 WHOLE(TUBING_MAX_HARMONICS));
    for (size_t i = 0; i < count; i++) {
        memory->harmonics = rows[i].harmonic;
        memory->real[rows[i].harmonic - 1] = (float)rows[i].real_pa_s;
        memory->imaginary[rows[i].harmonic - 1] = (float)rows[i].imaginary_pa_s;
    }
}
