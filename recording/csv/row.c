#include "recording/csv/row.h"

#include <ctype.h>
#include <string.h>

static bool ends_line(char byte)
{
    return byte == '\n' || byte == '\r';
}

/* NUL is what a power cut leaves at the end of a log, and Ctrl-Z what DOS did. */
static bool is_padding(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\0' || byte == '\x1A';
}

static bool at_separator(const struct cursor *cursor)
{
    const char *at = cursor->at;
    if (cursor->separator != ' ')
        return *at == cursor->separator;
    return (*at == ' ' || *at == '\t') && at[1] != '(' && at[1] != '[';
}

static void skip_padding(struct cursor *cursor)
{
    while (cursor->at < cursor->end && is_padding(*cursor->at) &&
           (cursor->separator == ' ' || *cursor->at != cursor->separator))
        cursor->at++;
}

/* From an opening quote to just behind the closing one. False if there is none. */
static bool skip_quoted(struct cursor *cursor)
{
    for (const char *at = cursor->at + 1; at < cursor->end; at++) {
        cursor->line += *at == '\n';
        if (*at == '"' && *++at != '"') {
            cursor->at = at;
            return true;
        }
    }
    return false;
}

static struct csv_cell trimmed(const char *from, const char *to, bool quoted)
{
    while (from < to && is_padding(*from))
        from++;
    while (to > from && is_padding(to[-1]))
        to--;
    return (struct csv_cell){from, to - from, quoted};
}

size_t row_label_size(const char *at)
{
    const size_t longest = 64;
    size_t size = 0;
    while (size < longest && (isalpha((unsigned char)at[size]) ||
                              (size > 0 && at[size] && strchr("0123456789_ ()/", at[size]))))
        size++;
    if (size == 0 || (at[size] != ':' && at[size] != '='))
        return 0;
    size += at[size + 1] == ' ' ? 2 : 1;
    return isdigit((unsigned char)at[size + (at[size] == '-')]) ? size : 0;
}

static bool take_cell(struct cursor *cursor, bool heed_quotes, struct csv_cell *cell)
{
    skip_padding(cursor);
    size_t label_size = cursor->labelled ? row_label_size(cursor->at) : 0;
    if (label_size > (size_t)(cursor->end - cursor->at))
        label_size = 0;
    cursor->at += label_size;
    const char *start = cursor->at;
    bool quoted = heed_quotes && start < cursor->end && *start == '"';
    if (quoted && !skip_quoted(cursor))
        return false;
    const char *behind_quote = cursor->at;
    while (cursor->at < cursor->end && !ends_line(*cursor->at) && !at_separator(cursor))
        cursor->at++;
    *cell = trimmed(start, cursor->at, false);
    if (quoted && cell->bytes + cell->size == behind_quote)
        *cell = trimmed(start + 1, behind_quote - 1, true);
    cell->label_size = (uint8_t)label_size;
    return true;
}

/* Comments, and the rules and fences that come along when a table is copied from a document. */
static size_t comment_mark_size(const char *at)
{
    static const char *const marks[] = {"#", "%", "//", "```", "---", "==="};
    if (isdigit((unsigned char)*at))
        return 0;
    if (*at == '#' && cell_is_unknown((struct csv_cell){at, strcspn(at, ",;\t \r\n"), false}))
        return 0;
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (strncmp(at, marks[i], strlen(marks[i])) == 0)
            return strlen(marks[i]);
    return 0;
}

/* Terminals write "10:59:30.040 -> ", "10:59:30.040 > " or "[2026-03-14 10:59:30.040] ". */
static bool take_terminal_stamp(struct cursor *cursor, struct csv_cell *cell)
{
    bool in_brackets = *cursor->at == '[';
    const char *start = cursor->at + in_brackets;
    const char *end = start;
    bool has_colon = false;
    for (; end < cursor->end && ((*end >= '-' && *end <= ':') || *end == ' '); end++)
        has_colon |= *end == ':';
    if (!has_colon || end == cursor->end || *end != (in_brackets ? ']' : '>') ||
        (in_brackets && end[1] != ' '))
        return false;
    *cell = trimmed(start, end - (end[-1] == '-'), false);
    cursor->at = end + 1;
    return true;
}

static enum row_result split(struct cursor *cursor, struct row *row)
{
    size_t mark_size = comment_mark_size(cursor->at);
    cursor->at += mark_size;
    row->line = cursor->line;
    row->comment = mark_size > 0;
    row->stamped = take_terminal_stamp(cursor, row->cells);
    row->count = 0;
    for (size_t column = row->stamped;; column++, cursor->at++) {
        struct csv_cell cell;
        if (!take_cell(cursor, !row->comment, &cell))
            return ROW_OPEN_QUOTE;
        if (column < CSV_MAX_COLUMNS)
            row->cells[column] = cell;
        else if (cell.size > 0)
            return ROW_TOO_WIDE;
        bool last = cursor->at == cursor->end || ends_line(*cursor->at);
        /* A lone "" is how a table of one column writes an empty cell. */
        if (cell.size > 0 || (cell.quoted && last && column == 0))
            row->count = column + 1;
        if (last)
            return ROW_READ;
    }
}

static enum row_result take_row(struct cursor *cursor, struct row *row)
{
    bool cut = cursor->end - cursor->at > CSV_MAX_LINE_SIZE + 1;
    struct cursor ahead = *cursor;
    if (cut)
        ahead.end = cursor->at + CSV_MAX_LINE_SIZE + 1;
    enum row_result result = split(&ahead, row);
    if (result == ROW_OPEN_QUOTE && !cut && !cursor->ended)
        return ROW_NONE;
    if (result != ROW_READ)
        return result;
    row->unfinished = ahead.at == ahead.end;
    if (row->unfinished && cut)
        return ROW_TOO_LONG;
    if (cursor->end - ahead.at < 2 && !cursor->ended)
        return ROW_NONE; /* a line feed may yet follow a carriage return */
    cursor->at = ahead.at;
    if (!row->unfinished)
        cursor->at += ahead.at[0] == '\r' && ahead.at[1] == '\n' ? 2 : 1;
    cursor->line = ahead.line + 1;
    return ROW_READ;
}

enum row_result row_next(struct cursor *cursor, struct row *row)
{
    while (cursor->at < cursor->end) {
        enum row_result result = take_row(cursor, row);
        if (result != ROW_READ || row->count > 0)
            return result;
    }
    return ROW_NONE;
}
