/* Opens a table and steps through its rows. */
#include "recording/csv/table.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "recording/csv/header.h"

enum {
    PREVIEW_SIZE = 1024 * 1024,      /* several seconds even at 5 kHz, to find the rate in */
    TABLE_PREVIEW_SIZE = 192 * 1024, /* enough for a table's form, and little memory */
    TEXT_CHECK_SIZE = 256,           /* binary formats have a NUL this early */
    TEXT_BYTES_PER_NOISE = 25, /* a serial line gives a few wrong bytes when it is plugged in */
};

static bool is_binary(const struct stream *stream)
{
    size_t size = stream_available(stream);
    size = size < TEXT_CHECK_SIZE ? size : TEXT_CHECK_SIZE;
    size_t controls = 0;
    for (const char *at = stream->at; at < stream->at + size; at++)
        controls += (unsigned char)*at < ' ' && !isspace((unsigned char)*at);
    return size == 0 || (memchr(stream->at, '\0', size) && controls * TEXT_BYTES_PER_NOISE > size);
}

/* It steps over the noise that serial loggers write first. */
static bool check_is_text(struct stream *stream, struct error *error)
{
    static const struct {
        const char *start, *complaint;
    } others[] = {
        {"PK\3\4", "a workbook or a zip archive; save the sheet as CSV, or unpack it"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
        {"{", "JSON, not a table"},
        {"<?xml", "XML, not a table"},
        {"<!DOCTYPE", "a web page, not a table"},
        {"<html", "a web page, not a table"},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (strncasecmp(stream->at, others[i].start, strlen(others[i].start)) == 0)
            return FAIL(error, "%s: the file is %s", stream->name, others[i].complaint);
    bool is_empty = stream_available(stream) == 0;
    while (stream->at < stream->end && (*stream->at == '\0' || *stream->at == '\xFF'))
        stream->at++;
    if (!is_empty && is_binary(stream))
        return FAIL(error, "%s: the file is binary, in a format that breathd does not read",
                    stream->name);
    return true;
}

static struct cursor cursor_of(const struct csv *csv)
{
    const struct stream *stream = csv->stream;
    return (struct cursor){stream->at,     stream->end,
                           stream->ended,  csv->layout.data.separator,
                           csv->next_line, csv->layout.data.labelled};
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
    if (csv_layout_missed_table(&csv->layout, cursor_of(csv), &csv->row))
        return FAIL(error,
                    "%s: the table does not begin within the first %d rows, which is the limit; "
                    "delete the rows above its header",
                    csv->stream->name, CSV_MAX_PREAMBLE_ROWS);
    return csv->layout.width > 0 || FAIL(error, "%s: the file has no rows", csv->stream->name);
}

static bool detect_layout(struct csv *csv, size_t preview_size, enum date_order date_order,
                          struct error *error)
{
    if (!stream_want(csv->stream, preview_size, error))
        return false;
    memset(&csv->layout, 0, sizeof csv->layout);
    csv->layout.date_order = date_order;
    csv_detect_layout(&csv->layout, cursor_of(csv), &csv->row);
    return true;
}

static struct csv *open_table(struct stream *stream, size_t preview_size,
                              enum date_order date_order, struct error *error)
{
    AUTO(csv_close) struct csv *csv = memory_new(1, sizeof *csv);
    csv->stream = stream;
    csv->next_line = 1;

    stream_expect_text(stream);
    if (!check_is_text(stream, error) || !detect_layout(csv, preview_size, date_order, error))
        return NULL;
    bool look_further = csv->layout.date_order_in_doubt && preview_size < PREVIEW_SIZE;
    if ((look_further && !detect_layout(csv, PREVIEW_SIZE, date_order, error)) ||
        !check_first_rows(csv, error))
        return NULL;
    csv_rewind(csv, false);
    return TAKE(csv);
}

struct csv *csv_from_stream(struct stream *stream, enum date_order date_order, struct error *error)
{
    return open_table(stream, PREVIEW_SIZE, date_order, error);
}

struct csv *csv_open(const char *path, enum date_order date_order, struct error *error)
{
    struct stream *stream = stream_open(path, error);
    return stream ? open_table(stream, TABLE_PREVIEW_SIZE, date_order, error) : NULL;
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

int csv_find_given(const struct csv *csv, const char *given)
{
    double number;
    int column = csv_find(csv, NAMES(given));
    if (column < 0 && text_to_number(given, &number) && number >= 1 &&
        number <= (double)csv->layout.width)
        return (int)number - 1;
    return column;
}

int csv_find(const struct csv *csv, const char *const *names)
{
    for (; *names; names++)
        for (size_t c = 0; c < csv->layout.width; c++)
            if (label_equals(csv_name(csv, c), *names))
                return (int)c;
    return -1;
}

static bool has_column_named(const struct csv *csv, const char *name)
{
    for (size_t c = 0; c < csv->layout.width; c++)
        if (strcasecmp(name, csv_name(csv, c)) == 0)
            return true;
    return false;
}

/* Whether the row is a header that has one of the table's columns in another place. */
static bool moves_a_column(const struct csv *csv)
{
    size_t names = 0, moved = 0;
    bool first_is_moved = false;
    for (size_t c = 0; c < csv->row.count && c < csv->layout.width; c++) {
        struct label_text name = cell_label(csv->row.cells[c]);
        bool is_name = has_column_named(csv, name.text);
        names += is_name;
        moved += is_name && strcasecmp(name.text, csv_name(csv, c)) != 0;
        first_is_moved |= c == 0 && moved > 0;
    }
    /* Spaces also part the words of a remark, such as "flow and pressure reset". */
    bool is_prose = csv->layout.data.separator == ' ' && names < csv->row.count &&
                    (csv->row.count != csv->layout.width || first_is_moved);
    return names > 1 && moved > 0 && !is_prose;
}

static enum csv_result refuse_header(const struct csv *csv, struct error *error)
{
    error_set(error, "%s: line %" PRIu64 ": the columns change places; split the file there",
              csv->stream->name, csv->row.line);
    return CSV_FAILED;
}

/* A spreadsheet's totals, or the header again where a logger restarted or files were joined. */
static bool is_totals_or_header(const struct csv *csv)
{
    struct csv_cell first = csv->row.cells[0];
    if (isdigit((unsigned char)*first.bytes) || first.size == 0)
        return false;
    if (kind_is_value(csv->layout.columns[0].kind) && cell_is_total(first))
        return true;
    if (decode_mark_size(first.bytes) > 0)
        return csv->layout.has_header; /* the byte-order mark of the next file */
    for (size_t c = 0; c < csv->layout.width; c++)
        if (strcmp(cell_label(row_cell(&csv->row, c)).text, csv_name(csv, c)) != 0)
            return false;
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

static enum csv_result next_row(struct csv *csv, struct error *error)
{
    for (;;) {
        if (!csv->previewing && !stream_want(csv->stream, CSV_MAX_LINE_SIZE + 3, error))
            return CSV_FAILED;
        struct cursor cursor = cursor_of(csv);
        enum row_result result = row_next(&cursor, &csv->row);
        csv->stream->at = cursor.at;
        csv->next_line = cursor.line;
        if (result == ROW_READ &&
            (decode_mark_size(csv->row.cells[0].bytes) > 0 ||
             (csv->row.comment && csv->row.count == csv->layout.width)) &&
            moves_a_column(csv))
            return refuse_header(csv, error);
        if (result == ROW_READ && !csv->row.comment && !is_totals_or_header(csv))
            return CSV_ROW;
        if (result == ROW_READ && csv->row.comment && !csv->previewing)
            csv->commented_rows += csv_row_is_data(&csv->layout, &csv->row);
        if (result == ROW_NONE && (cursor.ended || csv->previewing))
            return CSV_END;
        if (result != ROW_READ && result != ROW_NONE) {
            refuse_row(csv, result, cursor.line, error);
            return CSV_FAILED;
        }
    }
}

enum csv_result csv_next(struct csv *csv, struct error *error)
{
    enum csv_result result = next_row(csv, error);
    return result == CSV_ROW && !check_width(csv, error) ? CSV_FAILED : result;
}

/* Also a number that a message has broken into, as in "1.2Sensor reset". */
static bool is_word(struct csv_cell cell)
{
    const size_t word_letters = 4;
    size_t letters = 0;
    for (size_t i = 0; i < cell.size; i++)
        letters += isalpha((unsigned char)cell.bytes[i]) != 0;
    return (letters >= word_letters || (letters > 0 && !isdigit((unsigned char)*cell.bytes))) &&
           cell_kind(cell) == COLUMN_TEXT;
}

/* It begins with words where a value should be, or has words and no sample behind its time. */
static bool is_text_line(const struct csv *csv)
{
    const struct row *row = &csv->row;
    size_t words = 0, samples = 0;
    for (size_t c = row->stamped; c < row->count && c < csv->layout.width; c++) {
        enum column_kind kind = csv->layout.columns[c].kind;
        if (!kind_is_value(kind) || cell_is_unknown(row->cells[c]))
            continue;
        bool word = is_word(row->cells[c]);
        if (word && c == row->stamped)
            return true;
        words += word;
        samples += !word && c > 0 && kind == COLUMN_NUMBER;
    }
    return words > 0 && samples == 0;
}

enum csv_result csv_next_sample(struct csv *csv, struct error *error)
{
    enum csv_result result = next_row(csv, error);
    if (result != CSV_ROW)
        return result;
    if (csv->row.unfinished && csv->row.count == 1 && csv->layout.width > 1)
        return CSV_END;
    if (!is_text_line(csv))
        return check_width(csv, error) ? CSV_ROW : CSV_FAILED;
    if (moves_a_column(csv))
        return refuse_header(csv, error);
    csv->row.count = 0;
    return CSV_ROW;
}

bool csv_blame(const struct csv *csv, size_t column, struct error *error)
{
    if (column < csv->layout.width && csv->layout.columns[column].named)
        return FAIL_AT(error, "%s: line %" PRIu64 ", column %zu (%s)", csv->stream->name,
                       csv->row.line, column + 1, csv_name(csv, column));
    return FAIL_AT(error, "%s: line %" PRIu64 ", column %zu", csv->stream->name, csv->row.line,
                   column + 1);
}
