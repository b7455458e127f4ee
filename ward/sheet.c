#include "ward/sheet.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "recording/stamp.h"
#include "ward/sheet_cells.h"

enum {
    MAX_TITLE_ROWS = 10, /* above the headings */
    MAX_COLUMNS = 200,
};

/* Several columns of one field are put together, in this order and then from left to right. */
static const struct {
    enum person_field field;
    const char *names; /* as identifier_key() leaves them, less a number at the end */
} HEADINGS[] = {
    {PERSON_NAME, " name fullname patient patientname label "},
    {PERSON_NAME, " firstname firstnames forename forenames givenname givennames "},
    {PERSON_NAME, " middlename middlenames "},
    {PERSON_NAME, " lastname surname familyname "},
    {PERSON_IDENTIFIER, " identifier patientidentifier nhs nhsnumber nhsno "},
    {PERSON_IDENTIFIER, " patientid patientnumber patientno hospitalnumber hospitalno mrn id "},
    {PERSON_BIRTH_DATE, " dateofbirth birthdate dob born birthday "},
    {PERSON_PHONE, " phone phonenumber phoneno telephone telephonenumber tel telno homephone "},
    {PERSON_PHONE, " mobile mobilephone mobilenumber "},
    {PERSON_ADDRESS, " address addressline homeaddress street town city county "},
    {PERSON_ADDRESS, " postcode postalcode zip zipcode "},
    {PERSON_CARER, " carer carername carersname caregiver nextofkin "},
    {PERSON_CARER_PHONE, " carerphone carersphone carertel carertelephone nextofkinphone "},
    {PERSON_GP, " gp gpname gpsname doctor gppractice practice "},
    {PERSON_GP_PHONE, " gpphone gpsphone gptel gptelephone practicephone "},
    {PERSON_NOTE, " note notes standingnote comment comments "},
};

/* What stands between the columns of one field. NULL where only the first column is read. */
static const char *const BETWEEN[PERSON_FIELDS] = {
    [PERSON_NAME] = " ",   [PERSON_PHONE] = ", or ", [PERSON_ADDRESS] = ", ",
    [PERSON_CARER] = ", ", [PERSON_GP] = ", ",       [PERSON_NOTE] = "\n",
};

struct people_sheet {
    struct cell_rows table;
    size_t heading_row;
    struct {
        size_t column;
        enum person_field field;
    } reads[MAX_COLUMNS];
    size_t read_count;
    enum date_order order;
    int32_t today;
};

static void sheet_finish(struct people_sheet *sheet)
{
    cell_rows_finish(&sheet->table);
}

/* Its place in HEADINGS, or -1. */
static int find_heading(const char *text)
{
    struct person_key key = identifier_key(text);
    size_t size = strlen(key.text);
    while (size > 0 && isdigit((unsigned char)key.text[size - 1]))
        size--;
    char word[sizeof key.text + 2];
    snprintf(word, sizeof word, " %.*s ", (int)size, key.text);
    for (size_t i = 0; i < COUNT_OF(HEADINGS); i++)
        if (strstr(HEADINGS[i].names, word))
            return (int)i;
    return -1;
}

/* How many headings the row has that are known; 0 unless one is of the name. */
static size_t count_headings(const struct cell_row *row)
{
    size_t count = 0;
    bool has_name = false;
    for (size_t column = 0; column < row->count && column < MAX_COLUMNS; column++) {
        int heading = find_heading(row->cells[column]);
        count += heading >= 0;
        has_name |= heading >= 0 && HEADINGS[heading].field == PERSON_NAME;
    }
    return has_name ? count : 0;
}

/* The separator is that which gives the most headings. */
static bool split(struct people_sheet *sheet, const char *text, struct error *error)
{
    size_t most = 0;
    char best = '\0';
    for (const char *separator = "\t;,|"; *separator; separator++) {
        CLEANUP(cell_rows_finish) struct cell_rows table;
        (void)!cell_rows_read(&table, text, *separator, error); /* the headings come first */
        for (size_t i = 0; i < table.count && i <= MAX_TITLE_ROWS; i++) {
            size_t count = count_headings(&table.rows[i]);
            if (count > most) {
                most = count;
                best = *separator;
                sheet->heading_row = i;
            }
        }
    }
    if (!best)
        return FAIL(error, "No row of headings was found. The sheet needs a column headed Name, or "
                           "First name and Surname");
    return cell_rows_read(&sheet->table, text, best, error);
}

static bool are_headed_alike(const struct cell_row *row, size_t one, size_t other)
{
    return strcasecmp(row->cells[one], row->cells[other]) == 0;
}

/* In "Phone, Next of kin, Phone" they are two people's. Side by side they are parts of one. */
static bool check_repeats(const struct cell_row *row, struct error *error)
{
    for (size_t column = 1; column < row->count; column++) {
        if (find_heading(row->cells[column]) < 0 || are_headed_alike(row, column, column - 1))
            continue;
        for (size_t earlier = 0; earlier < column; earlier++)
            if (are_headed_alike(row, column, earlier))
                return FAIL(error,
                            "Two columns are headed %.40s. Say in the heading whose each is, as in "
                            "Carer's phone",
                            row->cells[column]);
    }
    return true;
}

static bool is_read(const struct people_sheet *sheet, enum person_field field)
{
    for (size_t i = 0; i < sheet->read_count; i++)
        if (sheet->reads[i].field == field)
            return true;
    return false;
}

static void choose_columns(struct people_sheet *sheet, struct sheet_summary *summary)
{
    const struct cell_row *row = &sheet->table.rows[sheet->heading_row];
    bool is_used[MAX_COLUMNS] = {false};
    for (size_t heading = 0; heading < COUNT_OF(HEADINGS); heading++) {
        enum person_field field = HEADINGS[heading].field;
        for (size_t column = 0; column < row->count; column++) {
            if (find_heading(row->cells[column]) != (int)heading ||
                (!BETWEEN[field] && is_read(sheet, field)))
                continue;
            sheet->reads[sheet->read_count].column = column;
            sheet->reads[sheet->read_count++].field = field;
            is_used[column] = true;
        }
    }
    for (size_t column = 0; column < row->count; column++)
        if (!is_used[column])
            text_append(summary->unused, sizeof summary->unused, "%s%.40s",
                        *summary->unused ? ", " : "",
                        *row->cells[column] ? row->cells[column] : "one with no heading");
    text_make_printable(summary->unused);
}

static bool has_words(const char *text, const char *words)
{
    static const char gaps[] = " ,.-()"; /* strchr() finds the end of the text in it too */
    for (const char *at = text; (at = strcasestr(at, words)); at++)
        if ((at == text || strchr(gaps, at[-1])) && strchr(gaps, at[strlen(words)]))
            return true;
    return false;
}

/* Release with free(). A sheet may have both the whole name and its parts, which are not added. */
static char *gather(const struct people_sheet *sheet, const struct cell_row *row,
                    enum person_field field)
{
    size_t size = 1;
    for (size_t i = 0; i < sheet->read_count; i++)
        size += strlen(cell_at(row, sheet->reads[i].column)) + strlen(BETWEEN[PERSON_PHONE]);
    char *text = memory_new(size, 1);
    bool has_whole_name = false;
    for (size_t i = 0; i < sheet->read_count; i++) {
        size_t column = sheet->reads[i].column;
        const char *cell = cell_at(row, column);
        if (*cell == '\'' && cell[1] && strchr("=+-@", cell[1])) /* marks it as no formula */
            cell++;
        if (sheet->reads[i].field != field || !*cell || (has_whole_name && has_words(text, cell)))
            continue;
        text_append(text, size, "%s%s", *text ? BETWEEN[field] : "", cell);
        has_whole_name |= find_heading(sheet->table.rows[sheet->heading_row].cells[column]) == 0;
    }
    return text;
}

/* A spreadsheet is saved in one order, which any day past the 12th shows. Rows may disagree. */
static void find_date_order(struct people_sheet *sheet, struct sheet_summary *summary)
{
    bool is_shown[DATE_ORDER_MONTH_FIRST + 1] = {false}, matters = false;
    for (size_t i = sheet->heading_row + 1; i < sheet->table.count; i++) {
        AUTO(free) char *text = gather(sheet, &sheet->table.rows[i], PERSON_BIRTH_DATE);
        struct stamp stamp;
        if (stamp_parse(text, strlen(text), &stamp) && stamp.swappable)
            matters = is_shown[stamp_order(&stamp)] = true;
    }
    if (sheet->order == DATE_ORDER_DETECT &&
        is_shown[DATE_ORDER_DAY_FIRST] != is_shown[DATE_ORDER_MONTH_FIRST])
        sheet->order =
            is_shown[DATE_ORDER_DAY_FIRST] ? DATE_ORDER_DAY_FIRST : DATE_ORDER_MONTH_FIRST;
    summary->order = matters ? sheet->order : DATE_ORDER_DETECT;
}

static bool read_date(const struct people_sheet *sheet, const char *text, struct civil_text *iso,
                      struct error *error)
{
    struct stamp stamp;
    if (!stamp_parse(text, strlen(text), &stamp) || !stamp.has_date)
        return FAIL(error, "The date of birth, '%.40s', is not a date", text);
    char year[12];
    snprintf(year, sizeof year, "%04d", stamp.date.year);
    /* A year of two digits is the last such year that has begun. */
    if (!strstr(text, year) && stamp.date.year > civil_date(sheet->today).year)
        stamp.date.year -= 100;
    if (stamp.swappable && sheet->order == DATE_ORDER_DETECT &&
        stamp.date.day != stamp.date.month && stamp.date.day <= 12 && stamp.date.month <= 12)
        return FAIL(error,
                    "The date of birth, %.40s, could be day first or month first. Choose "
                    "which below",
                    text);
    enum date_order order = sheet->order == DATE_ORDER_DETECT ? stamp_order(&stamp) : sheet->order;
    if (!stamp_settle_day(&stamp, order == DATE_ORDER_DETECT ? DATE_ORDER_DAY_FIRST : order, error))
        return FAIL(error, "The date of birth, %.40s, does not exist", text);
    *iso = civil_date_text(stamp.day);
    return true;
}

/* As in 9.43477E+09, which is what a spreadsheet saves of a long number in a narrow column. */
static bool is_rounded(const char *text)
{
    size_t size = strspn(text, "0123456789.,");
    return size > 0 && strncasecmp(text + size, "e+", 2) == 0;
}

static bool read_field(const struct people_sheet *sheet, const struct cell_row *cells,
                       enum person_field field, struct person *person, struct error *error)
{
    AUTO(free) char *text = gather(sheet, cells, field);
    text_copy(person->texts[field], sizeof person->texts[field], text);
    if (is_rounded(text))
        return FAIL(error, "%s was rounded to %.40s by the spreadsheet. Format its column as text",
                    person_fields[field].title, text);
    struct civil_text date;
    if (field != PERSON_BIRTH_DATE || !*text)
        return person_set(person, field, text, sheet->today, error);
    return read_date(sheet, text, &date, error) &&
           person_set(person, field, date.text, sheet->today, error);
}

static void read_row(const struct people_sheet *sheet, const struct cell_row *cells,
                     struct sheet_row *row)
{
    row->line = cells->line;
    *row->problem.text = '\0';
    size_t headings = sheet->table.rows[sheet->heading_row].count;
    if (cells->count > headings)
        error_set(
            &row->problem,
            "It has %zu cells under %zu headings. A cell with a comma needs quotation marks. ",
            cells->count, headings);
    for (int field = 0; field < PERSON_FIELDS; field++) {
        struct error error;
        if (!read_field(sheet, cells, field, &row->person, &error))
            text_append(row->problem.text, sizeof row->problem.text, "%s. ", error.text);
    }
}

bool sheet_read(const char *text, enum date_order order, int32_t today, sheet_visitor *visit,
                void *context, struct sheet_summary *summary, struct error *error)
{
    *summary = (struct sheet_summary){""};
    if (strlen(text) > SHEET_MAX_BYTES)
        return FAIL(error, "The sheet is larger than %d kB. Split it", SHEET_MAX_BYTES / 1000);
    if (strncmp(text, "PK\3\4", 4) == 0)
        return FAIL(error, "This is a spreadsheet's own file. Save it as CSV, or paste its cells");
    CLEANUP(sheet_finish) struct people_sheet sheet = {.order = order, .today = today};
    if (!split(&sheet, text, error))
        return false;
    size_t people = sheet.table.count - sheet.heading_row - 1;
    if (people == 0 || people > SHEET_MAX_PEOPLE)
        return FAIL(error, "The sheet has %zu rows under its headings, and may have 1 to %d",
                    people, SHEET_MAX_PEOPLE);
    if (sheet.table.rows[sheet.heading_row].count > MAX_COLUMNS)
        return FAIL(error, "The sheet has more than %d columns", MAX_COLUMNS);
    if (!check_repeats(&sheet.table.rows[sheet.heading_row], error))
        return false;
    choose_columns(&sheet, summary);
    find_date_order(&sheet, summary);
    AUTO(free) struct sheet_row *row = memory_new(1, sizeof *row);
    for (size_t i = sheet.heading_row + 1; i < sheet.table.count; i++) {
        read_row(&sheet, &sheet.table.rows[i], row);
        visit(row, context);
    }
    return true;
}
