#include "cli/table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "uplink/json.h"

const char *const format_names[] = {"text", "csv", "json", NULL};

static int text_width(const struct table *table)
{
    const struct column *column = &table->columns[table->column];
    int width = (int)fmax((double)strlen(column->name), abs(column->width));
    if (column->width >= 0)
        return width;
    return column[1].name ? -width : 0;
}

static void begin_cell(const struct table *table)
{
    bool first = table->column == 0;
    if (table->format == FORMAT_JSON)
        printf("%s\"%s\": ",
               !first        ? ", "
               : table->rows ? ",\n  {"
                             : "\n  {",
               table->columns[table->column].name);
    else if (!first)
        fputs(table->format == FORMAT_CSV ? "," : "  ", stdout);
}

static void end_cell(struct table *table)
{
    if (table->columns[++table->column].name)
        return;
    putchar(table->format == FORMAT_JSON ? '}' : '\n');
    table->column = 0;
    table->rows++;
}

void table_init(struct table *table, enum format format, const struct column *columns)
{
    *table = (struct table){.format = format, .columns = columns};
    if (format == FORMAT_JSON) {
        putchar('[');
        return;
    }
    for (; columns->name; columns++)
        table_text(table, columns->name);
    table->rows = 0;
}

void table_finish(struct table *table)
{
    if (table->format == FORMAT_JSON)
        puts(table->rows ? "\n]" : "]");
}

struct table table_into(json_t *object, const struct column *columns)
{
    return (struct table){.columns = columns, .object = object};
}

static void put_member(struct table *table, json_t *value)
{
    json_put(table->object, table->columns[table->column++].name, value);
}

void table_number(struct table *table, double number)
{
    int decimals = table->columns[table->column].decimals;
    if (!isfinite(number)) {
        table_text(table, NULL);
    } else if (table->object) {
        put_member(table,
                   decimals ? json_measure(number, decimals) : json_integer(llround(number)));
    } else {
        begin_cell(table);
        printf("%*.*f", table->format == FORMAT_TEXT ? text_width(table) : 0, decimals, number);
        end_cell(table);
    }
}

void table_numbers(struct table *table, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        table_number(table, numbers[i]);
}

void table_text(struct table *table, const char *text)
{
    if (table->object) {
        put_member(table, json_text(text));
        return;
    }
    begin_cell(table);
    if (table->format == FORMAT_JSON) {
        json_auto_t *value = json_text(text);
        json_dumpf(value, stdout, JSON_ENCODE_ANY);
    } else if (table->format == FORMAT_CSV) {
        text_print_csv(stdout, text ? text : "");
    } else {
        char shown[1024];
        text_copy(shown, sizeof shown, text ? text : "-");
        text_make_printable(shown);
        printf("%*s", text_width(table), shown);
    }
    end_cell(table);
}

void print_json(json_t *document)
{
    json_dumpf(document, stdout, JSON_INDENT(2) | JSON_DIGITS);
    putchar('\n');
    json_decref(document);
}
