#include "ward/sheet_cells.h"

#include <csv.h>
#include <string.h>

#include "base/memory.h"

struct cell_splitter {
    struct cell_rows *rows;
    struct cell_row row;
    int line;
};

static void free_cells(struct cell_row *row)
{
    while (row->count > 0)
        free(row->cells[--row->count]);
    free((void *)row->cells);
}

static void take_cell(void *bytes, size_t size, void *context)
{
    struct cell_row *row = &((struct cell_splitter *)context)->row;
    row->cells = (char **)memory_grow((void *)row->cells, row->count, sizeof *row->cells);
    row->cells[row->count++] = memory_copy_text(size ? bytes : "");
}

static void take_row(int ending, void *context)
{
    (void)ending;
    struct cell_splitter *splitter = context;
    struct cell_row *row = &splitter->row;
    struct cell_rows *rows = splitter->rows;
    while (row->count > 0 && !*row->cells[row->count - 1])
        free(row->cells[--row->count]);
    if (row->count > 0) {
        rows->rows = memory_grow(rows->rows, rows->count, sizeof *row);
        rows->rows[rows->count++] = *row;
    } else {
        free_cells(row);
    }
    *row = (struct cell_row){splitter->line + 1};
}

static int is_space(unsigned char byte)
{
    return byte == ' ';
}

/*
 * Strictly within quotes, or a stray mark would take the next rows into its cell. Elsewhere a mark
 * is text, as in pasted cells.
 */
static bool parse(struct csv_parser *parser, const char *text, size_t size,
                  struct cell_splitter *splitter)
{
    for (size_t i = 0; i < size; i++) {
        csv_set_opts(parser, CSV_APPEND_NULL | CSV_REPALL_NL | (parser->quoted ? CSV_STRICT : 0));
        if (csv_parse(parser, text + i, 1, take_cell, take_row, splitter) != 1)
            return false;
    }
    return true;
}

bool cell_rows_read(struct cell_rows *rows, const char *text, char separator, struct error *error)
{
    *rows = (struct cell_rows){NULL};
    struct cell_splitter splitter = {rows, {1}, 1};
    CLEANUP(csv_free) struct csv_parser parser;
    csv_init(&parser, 0);
    csv_set_delim(&parser, (unsigned char)separator);
    csv_set_space_func(&parser, is_space);
    for (; *text; splitter.line++) {
        size_t size = strcspn(text, "\r\n");
        if (!parse(&parser, text, size, &splitter) || !parse(&parser, "\n", 1, &splitter)) {
            free_cells(&splitter.row);
            return FAIL(error,
                        "Line %d: a cell starts with a quotation mark, and goes on after the next "
                        "one. Take them out",
                        splitter.row.line);
        }
        text += size + (text[size] != '\0') + (strncmp(text + size, "\r\n", 2) == 0);
    }
    /* Every line was ended, so a cell that is still going on has an open quote. */
    csv_set_opts(&parser, CSV_APPEND_NULL | CSV_STRICT | CSV_STRICT_FINI);
    bool is_closed = csv_fini(&parser, NULL, NULL, NULL) == 0;
    free_cells(&splitter.row);
    return is_closed ||
           FAIL(error, "Line %d: a quotation mark is opened and never closed", splitter.row.line);
}

void cell_rows_finish(struct cell_rows *rows)
{
    while (rows->count > 0)
        free_cells(&rows->rows[--rows->count]);
    free(TAKE(rows->rows));
}
