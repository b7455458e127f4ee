/* Opens a table and steps through its rows. */
#include "recording/csv.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "recording/csv_private.h"

enum {
    PREVIEW_SIZE = 1024 * 1024, /* several seconds even at 5 kHz, to find the rate in */
    TEXT_CHECK_SIZE = 256,      /* binary formats have a NUL this early */
};

static bool check_is_text(const struct stream *stream, struct error *error)
{
    static const struct {
        const char *start, *complaint;
    } others[] = {
        {"PK\3\4", "a workbook or a zip archive; save the sheet as CSV, or unpack it"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
        {"\x1F\x8B", "compressed; pipe it through zcat, and give - as the file"},
        {"{", "JSON, not a table"},
        {"<?xml", "XML, not a table"},
        {"<!DOCTYPE", "a web page, not a table"},
        {"<html", "a web page, not a table"},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (strncasecmp(stream->at, others[i].start, strlen(others[i].start)) == 0)
            return FAIL(error, "%s: the file is %s", stream->name, others[i].complaint);
    size_t length = strnlen(stream->at, TEXT_CHECK_SIZE);
    if (length < TEXT_CHECK_SIZE && length < stream_available(stream))
        return FAIL(error, "%s: the file is binary, in a format that breathd does not read",
                    stream->name);
    return true;
}

static struct cursor cursor_of(const struct csv *csv)
{
    const struct stream *stream = csv->stream;
    return (struct cursor){stream->at, stream->end, stream->ended, csv->layout.data.separator,
                           csv->next_line};
}

static bool refuse_row(const struct csv *csv, enum row_result result, uint64_t line,
                       struct error *error)
{
    if (result == ROW_TOO_LONG)
        error_set(error, "longer than the limit of %d KiB", CSV_MAX_LINE_SIZE / 1024);
    else if (result == ROW_TOO_WIDE)
        error_set(error, "more columns than the limit of %d", CSV_MAX_COLUMNS);
    else
        error_set(error, "a quote is opened and never closed");
    return FAIL_AT(error, "%s: line %" PRIu64, csv->stream->name, line);
}

/* A row past the limits would otherwise pass for a table that ends above it. */
static bool check_first_rows(struct csv *csv, struct error *error)
{
    struct cursor cursor = csv->layout.data;
    enum row_result result = ROW_READ;
    for (size_t i = 0; i < CSV_SURVEY_ROWS && result == ROW_READ; i++)
        result = row_next(&cursor, &csv->row);
    if (result != ROW_READ && result != ROW_NONE)
        return refuse_row(csv, result, cursor.line, error);
    return csv->layout.width > 0 || FAIL(error, "%s: the file has no rows", csv->stream->name);
}

struct csv *csv_from_stream(struct stream *stream, enum date_order date_order, struct error *error)
{
    AUTO(csv_close) struct csv *csv = memory_new(1, sizeof *csv);
    csv->stream = stream;
    csv->next_line = 1;
    csv->layout.date_order = date_order;

    stream_expect_text(stream);
    if (!check_is_text(stream, error) || !stream_want(stream, PREVIEW_SIZE, error))
        return NULL;
    csv_detect_layout(&csv->layout, cursor_of(csv), &csv->row);
    if (!check_first_rows(csv, error))
        return NULL;
    csv_rewind(csv, false);
    return TAKE(csv);
}

struct csv *csv_open(const char *path, enum date_order date_order, struct error *error)
{
    struct stream *stream = stream_open(path, error);
    return stream ? csv_from_stream(stream, date_order, error) : NULL;
}

void csv_close(struct csv *csv)
{
    if (!csv)
        return;
    stream_close(csv->stream);
    free(csv->text);
    free(csv);
}

void csv_rewind(struct csv *csv, bool preview)
{
    csv->stream->at = csv->layout.data.at;
    csv->next_line = csv->layout.data.line;
    csv->row.count = 0;
    csv->previewing = preview;
}

size_t csv_columns(const struct csv *csv)
{
    return csv->layout.width;
}

bool csv_has_header(const struct csv *csv)
{
    return csv->layout.has_header;
}

const char *csv_name(const struct csv *csv, size_t column)
{
    return csv->layout.columns[column].name;
}

int csv_find(const struct csv *csv, const char *const *names)
{
    for (; *names; names++)
        for (size_t c = 0; c < csv->layout.width; c++)
            if (label_equals(csv_name(csv, c), *names))
                return (int)c;
    return -1;
}

/* A spreadsheet's totals, or the header again where a logger restarted or files were joined. */
static bool is_aside(const struct csv *csv)
{
    static const char *const totals[] = {"total", "totals", "sum", "mean", "average", NULL};
    struct cell first = csv->row.cells[0];
    if (isdigit((unsigned char)*first.bytes) || first.size == 0)
        return false;
    if (kind_is_value(csv->layout.columns[0].kind) && cell_is_one_of(first, totals))
        return true;
    if (strncmp(first.bytes, "\xEF\xBB\xBF", 3) == 0)
        return csv->layout.has_header; /* the byte-order mark of the next file */
    for (size_t c = 0; c < csv->layout.width; c++) {
        char name[LABEL_SIZE];
        struct cell cell = row_cell(&csv->row, c);
        label_from_bytes(name, sizeof name, cell.bytes, cell.size);
        if (strcmp(name, csv_name(csv, c)) != 0)
            return false;
    }
    return true;
}

/* Numbers beyond the last name mean that the cells are not where the header says. */
static bool check_width(const struct csv *csv, struct error *error)
{
    const struct row *row = &csv->row;
    size_t width = csv->layout.width;
    if (row->count <= width || csv->layout.columns[width - 1].kind == COLUMN_TEXT ||
        cell_kind(row->cells[width]) != COLUMN_NUMBER)
        return true;
    return FAIL(error, "%s: line %" PRIu64 ": %zu cells in a table of %zu column%s%s",
                csv->stream->name, row->line, row->count, width, width == 1 ? "" : "s",
                csv->layout.data.separator == ',' ? "; with decimal commas, separate by semicolons"
                                                  : "");
}

enum csv_result csv_next(struct csv *csv, struct error *error)
{
    for (;;) {
        if (!csv->previewing && !stream_want(csv->stream, CSV_MAX_LINE_SIZE + 3, error))
            return CSV_FAILED;
        struct cursor cursor = cursor_of(csv);
        enum row_result result = row_next(&cursor, &csv->row);
        csv->stream->at = cursor.at;
        csv->next_line = cursor.line;
        if (result == ROW_READ && !csv->row.comment && !is_aside(csv))
            return check_width(csv, error) ? CSV_ROW : CSV_FAILED;
        if (result == ROW_NONE && (cursor.ended || csv->previewing))
            return CSV_END;
        if (result != ROW_READ && result != ROW_NONE) {
            refuse_row(csv, result, cursor.line, error);
            return CSV_FAILED;
        }
    }
}

enum csv_result csv_next_sample(struct csv *csv, struct error *error)
{
    enum csv_result result = csv_next(csv, error);
    bool torn = csv->row.unfinished && csv->row.count == 1 && csv->layout.width > 1;
    return result == CSV_ROW && torn ? CSV_END : result;
}

bool csv_blame(const struct csv *csv, size_t column, struct error *error)
{
    if (column < csv->layout.width && csv->layout.columns[column].named)
        return FAIL_AT(error, "%s: line %" PRIu64 ", column %zu (%s)", csv->stream->name,
                       csv->row.line, column + 1, csv_name(csv, column));
    return FAIL_AT(error, "%s: line %" PRIu64 ", column %zu", csv->stream->name, csv->row.line,
                   column + 1);
}

double csv_progress(const struct csv *csv)
{
    return stream_progress(csv->stream);
}
