#include "recording/csv/separator.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "recording/number.h"

/* In order of trust: where commas and one of the earlier ones both fit, the commas are decimal. */
static const char candidates[] = "\t;|, ";

/* For a table of one column. */
static const char no_separator = '\n';

struct separator_tally {
    size_t with_values; /* rows that hold a number or a date */
    size_t split;       /* of those, rows of several cells */
    size_t dated;       /* rows that begin with a date or a time */
    bool any_split;
    bool too_wide;
};

static bool has_value(const struct row *row)
{
    for (size_t i = row->stamped; i < row->count; i++)
        if (kind_is_value(cell_kind(row->cells[i])))
            return true;
    return false;
}

static struct separator_tally try_separator(struct cursor cursor, char separator, struct row *row)
{
    struct separator_tally tally = {0};
    cursor.separator = separator;
    enum row_result result = ROW_READ;
    for (size_t i = 0; i < CSV_SURVEY_ROWS && (result = row_next(&cursor, row)) == ROW_READ; i++) {
        if (row->comment)
            continue;
        /* A row whose later cells are all empty is split too. */
        struct csv_cell first = row->cells[row->stamped];
        const char *behind = first.bytes + first.size + first.quoted;
        bool split = row->count > 1U + row->stamped || (separator != ' ' && *behind == separator);
        bool valued = has_value(row);
        tally.any_split |= split;
        tally.with_values += valued;
        tally.dated += cell_kind(first) >= COLUMN_DATE;
        tally.split += valued && split;
    }
    tally.too_wide = result == ROW_TOO_WIDE;
    return tally;
}

static bool is_digits(struct csv_cell cell, size_t from)
{
    return cell.size > from && strspn(cell.bytes + from, "0123456789") == cell.size - from;
}

/*
 * Whether rows such as 12,5 are one column with decimal commas. They are if a half is written as no
 * whole number would be, or if there is one name above them and the left halves are no clock.
 */
static bool commas_are_decimal(struct cursor cursor, struct row *row)
{
    bool one_name = false, odd_half = false, falls = false;
    double previous = -INFINITY;
    cursor.separator = ',';
    for (size_t i = 0; i < CSV_SURVEY_ROWS && row_next(&cursor, row) == ROW_READ; i++) {
        struct csv_cell left = row->cells[0], right = row_cell(row, 1);
        if (row->comment || (row->count == 1 && cell_kind(left) != COLUMN_TEXT))
            continue;
        if (!has_value(row)) {
            if (row->count > 1)
                return false;
            one_name = true;
            continue;
        }
        double whole;
        if (row->count != 2 || left.quoted || left.bytes + left.size + 1 != right.bytes ||
            !is_digits(left, *left.bytes == '-') || !isdigit((unsigned char)*right.bytes) ||
            memchr(right.bytes, '.', right.size) || !number_plain(left.bytes, '.', &whole))
            return false;
        odd_half |= (right.size > 1 && *right.bytes == '0') || (whole == 0 && signbit(whole));
        falls |= whole < previous;
        previous = whole;
    }
    return odd_half || (one_name && falls);
}

bool csv_detect_labels(struct cursor start, struct row *row)
{
    const size_t least_repeats = 10; /* in a preamble, each row has another label */
    struct csv_cell label = {"", 0};
    size_t rows = 0, repeats = 0;
    start.separator = no_separator;
    for (; rows < CSV_SURVEY_ROWS && row_next(&start, row) == ROW_READ; rows++) {
        const char *first = row->cells[row->stamped].bytes;
        size_t size = row_label_size(first);
        repeats += size > 0 && size == label.size && memcmp(first, label.bytes, size) == 0;
        label = (struct csv_cell){first, size};
    }
    return repeats >= least_repeats && 2 * repeats > rows;
}

char csv_detect_separator(struct cursor start, struct row *row)
{
    struct separator_tally tallies[sizeof candidates - 1] = {0};
    struct separator_tally whole = try_separator(start, no_separator, row);
    size_t most = whole.with_values;
    for (size_t i = 0; i < COUNT_OF(tallies); i++) {
        tallies[i] = try_separator(start, candidates[i], row);
        if (tallies[i].with_values > most)
            most = tallies[i].with_values;
    }
    for (size_t i = 0; i < COUNT_OF(tallies); i++) {
        bool fits = most > 0 ? tallies[i].split * 2 > most : tallies[i].any_split;
        if (candidates[i] == ',')
            fits = fits && !commas_are_decimal(start, row);
        if (candidates[i] == ' ')
            fits = fits && whole.dated * 2 <= most; /* "3 April 2026" is one cell */
        if (fits || tallies[i].too_wide)
            return candidates[i];
    }
    return no_separator;
}
