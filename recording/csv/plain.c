#include "recording/csv/plain.h"

#include <string.h>

#include "recording/number.h"

void plain_plan_init(struct plain_plan *plan, const struct csv_layout *layout, int time_column,
                     const int *columns, size_t count)
{
    *plan = (struct plain_plan){0};
    char separator = layout->data.separator;
    for (size_t c = 0; c < layout->width; c++) {
        size_t offset = (int)c == time_column ? offsetof(struct grid_row, stamp_s) : SIZE_MAX;
        for (size_t i = 0; i < count; i++)
            if (columns[i] == (int)c)
                offset = offsetof(struct grid_row, values) + i * sizeof(double);
        if (offset == SIZE_MAX) {
            plan->trailing++;
            continue;
        }
        char mark = layout->columns[c].mark == ',' ? ',' : '.';
        /* These take more care: a separator that is the mark, stamps, labels and runs of spaces. */
        if (mark == separator || layout->stamped || layout->data.labelled ||
            (separator == ' ' && plan->trailing > 0)) {
            plan->count = 0;
            return;
        }
        plan->fields[plan->count++] = (struct plain_field){plan->trailing, offset, mark};
        plan->trailing = 0;
    }
}

/* To the end of a cell that nobody wants. It stops early at a quote, and at the buffer's end. */
static const char *skip_cell(const char *at, char separator)
{
    while (*at != separator && (unsigned char)*at >= ' ' && *at != '"' && *at != '#' && *at != '%')
        at++;
    return at;
}

/* Returns the start of the next line, or NULL. */
static const char *skip_rest(const struct plain_plan *plan, const char *at, char separator)
{
    for (size_t i = 0; i < plan->trailing && *at == separator && *at != '\n'; i++)
        at = skip_cell(at + 1, separator);
    at += *at == separator && *at != '\n';
    at += *at == '\r';
    return *at == '\n' ? at + 1 : NULL;
}

static inline const char *read_row(const struct plain_plan *plan, const char *at, char separator,
                                   struct grid_row *row)
{
    const struct plain_field *last = &plan->fields[plan->count - 1];
    for (const struct plain_field *field = plan->fields;; field++) {
        for (size_t i = 0; i < field->skip; i++) {
            at = skip_cell(at, separator);
            if (*at++ != separator)
                return NULL;
        }
        double number;
        at = number_plain(at + (*at == ' '), field->mark, &number);
        if (!at)
            return NULL;
        memcpy((char *)row + field->offset, &number, sizeof number);
        if (field == last)
            return *at == '\n' ? at + 1 : skip_rest(plan, at, separator);
        if (*at++ != separator)
            return NULL;
    }
}

size_t plain_read(const struct plain_plan *plan, struct csv *csv, struct grid_row *rows,
                  size_t most)
{
    if (plan->count == 0)
        return 0;
    const char *at = csv->stream->at;
    char separator = csv->layout.data.separator;
    size_t count = 0;
    for (; count < most; count++) {
        const char *next = read_row(plan, at, separator, &rows[count]);
        if (!next || next - at > CSV_MAX_LINE_SIZE)
            break;
        at = next;
    }
    csv->stream->at = at;
    csv->next_line += count;
    return count;
}
