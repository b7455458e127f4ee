#include "recording/csv/row.h"

#include <ctype.h>
#include <string.h>

/* The state of one row being split. `end` is no further than the longest row allowed. */
struct splitter {
    const char *at, *end;
    char separator;
    uint64_t line;
    bool labelled;
};

static bool ends_line(char byte)
{
    return byte == '\n' || byte == '\r';
}

/* NUL is what a power cut leaves at the end of a log, and Ctrl-Z what DOS did. */
static bool is_padding(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\0' || byte == '\x1A';
}

static bool at_separator(const struct splitter *splitter)
{
    const char *at = splitter->at;
    if (splitter->separator != ' ')
        return *at == splitter->separator;
    return (*at == ' ' || *at == '\t') && at[1] != '(' && at[1] != '[';
}

static void skip_padding(struct splitter *splitter)
{
    while (splitter->at < splitter->end && is_padding(*splitter->at) &&
           (splitter->separator == ' ' || *splitter->at != splitter->separator))
        splitter->at++;
}

/* From an opening quote to just behind the closing one. False if there is none. */
static bool skip_quoted(struct splitter *splitter)
{
    for (const char *at = splitter->at + 1; at < splitter->end; at++) {
        splitter->line += *at == '\n';
        if (*at == '"' && *++at != '"') {
            splitter->at = at;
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

static bool take_cell(struct splitter *splitter, bool heed_quotes, struct csv_cell *cell)
{
    skip_padding(splitter);
    size_t label_size = splitter->labelled ? row_label_size(splitter->at) : 0;
    if (label_size > (size_t)(splitter->end - splitter->at))
        label_size = 0;
    splitter->at += label_size;
    const char *start = splitter->at;
    bool quoted = heed_quotes && start < splitter->end && *start == '"';
    if (quoted && !skip_quoted(splitter))
        return false;
    const char *behind_quote = splitter->at;
    while (splitter->at < splitter->end && !ends_line(*splitter->at) && !at_separator(splitter))
        splitter->at++;
    *cell = trimmed(start, splitter->at, false);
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
static bool take_terminal_stamp(struct splitter *splitter, struct csv_cell *cell)
{
    bool in_brackets = *splitter->at == '[';
    const char *start = splitter->at + in_brackets;
    const char *end = start;
    bool has_colon = false;
    for (; end < splitter->end && ((*end >= '-' && *end <= ':') || *end == ' '); end++)
        has_colon |= *end == ':';
    if (!has_colon || end == splitter->end || *end != (in_brackets ? ']' : '>') ||
        (in_brackets && end[1] != ' '))
        return false;
    *cell = trimmed(start, end - (end[-1] == '-'), false);
    splitter->at = end + 1;
    return true;
}

static enum row_result split(struct splitter *splitter, struct row *row)
{
    size_t mark_size = comment_mark_size(splitter->at);
    splitter->at += mark_size;
    row->line = splitter->line;
    row->comment = mark_size > 0;
    row->stamped = take_terminal_stamp(splitter, row->cells);
    row->count = 0;
    for (size_t column = row->stamped;; column++, splitter->at++) {
        struct csv_cell cell;
        if (!take_cell(splitter, !row->comment, &cell))
            return ROW_OPEN_QUOTE;
        if (column < CSV_MAX_COLUMNS)
            row->cells[column] = cell;
        else if (cell.size > 0)
            return ROW_TOO_WIDE;
        bool last = splitter->at == splitter->end || ends_line(*splitter->at);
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
    struct splitter splitter = {cursor->at, cut ? cursor->at + CSV_MAX_LINE_SIZE + 1 : cursor->end,
                                cursor->separator, cursor->line, cursor->labelled};
    enum row_result result = split(&splitter, row);
    if (result == ROW_OPEN_QUOTE && !cut && !cursor->ended)
        return ROW_NONE;
    if (result != ROW_READ)
        return result;
    row->unfinished = splitter.at == splitter.end;
    if (row->unfinished && cut)
        return ROW_TOO_LONG;
    if (cursor->end - splitter.at < 2 && !cursor->ended)
        return ROW_NONE; /* a line feed may yet follow a carriage return */
    cursor->at = splitter.at;
    if (!row->unfinished)
        cursor->at += splitter.at[0] == '\r' && splitter.at[1] == '\n' ? 2 : 1;
    cursor->line = splitter.line + 1;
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
