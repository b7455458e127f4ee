#include "recording/csv/plain.h"

#include <string.h>

#include "recording/number_form.h"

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

static inline const char *read_number(struct number_form *form, const char *at, const char *end,
                                      char mark, double *number)
{
    const char *next = end - at >= NUMBER_FORM_REACH ? number_form_read(form, at, number) : NULL;
    if (next)
        return next;
    next = number_plain(at, mark, number);
    if (next && (size_t)(next - at) < NUMBER_FORM_REACH)
        number_form_learn(form, at, next, mark);
    return next;
}

static inline const char *read_row(const struct plain_plan *plan, struct number_form *form,
                                   const char *at, const char *end, char separator,
                                   struct grid_row *row)
{
    const struct plain_field *last = &plan->fields[plan->count - 1];
    for (const struct plain_field *field = plan->fields;; field++, form++) {
        for (size_t i = 0; i < field->skip; i++) {
            at = skip_cell(at, separator);
            if (*at++ != separator)
                return NULL;
        }
        while (*at == ' ')
            at++;
        double number;
        at = read_number(form, at, end, field->mark, &number);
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
    struct number_form forms[PLAIN_MAX_FIELDS] = {0};
    size_t count = 0;
    for (; count < most; count++) {
        const char *next = read_row(plan, forms, at, csv->stream->end, separator, &rows[count]);
        if (!next || next - at > CSV_MAX_LINE_SIZE)
            break;
        at = next;
    }
    csv->stream->at = at;
    csv->next_line += count;
    return count;
}
