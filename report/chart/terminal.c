#include "report/chart/terminal.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/stats.h"
#include "base/text.h"
#include "report/chart/canvas.h"

enum {
    DEFAULT_COLUMNS = 80,
    MIN_COLUMNS = 30,
    MAX_COLUMNS = 132, /* wider charts are no easier to read */
    DEFAULT_ROWS = 9,
    MAX_ROWS = 100,
    TICK_COLUMNS = 6, /* usual ticks all get this room, so that charts line up */
};

#define BOLD "\033[1m"
#define PLAIN "\033[0m"

static const char *const inks[] = {
    [CHART_BLUE] = "\033[38;5;33m",    [CHART_ORANGE] = "\033[38;5;208m",
    [CHART_GREEN] = "\033[38;5;35m",   [CHART_RED] = "\033[38;5;196m",
    [CHART_PURPLE] = "\033[38;5;135m", [CHART_GREY] = "\033[38;5;244m",
};

/* By shape: in ASCII, then in Unicode. */
static const char *const glyphs[][2] = {
    [KEY_LINE] = {"*", "⠒"}, [KEY_DASHES] = {"-", "⠂"}, [KEY_DOT] = {"o", "•"},
    [KEY_BAR] = {"#", "█"},  [KEY_SHADE] = {".", "░"},  [KEY_MARKER] = {"X", "◆"},
    [KEY_RULE] = {":", "┊"},
};

static bool is_set(const char *value)
{
    return value && *value;
}

static bool locale_is_utf8(void)
{
    static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *locale = getenv(names[i]);
        if (is_set(locale))
            return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
    }
    return false;
}

struct chart_terminal chart_terminal_open(FILE *out)
{
    const char *kind = getenv("TERM");
    struct chart_terminal terminal = {
        .out = out,
        .columns = DEFAULT_COLUMNS,
        .rows = DEFAULT_ROWS,
        .is_tty = isatty(fileno(out)) && !(kind && strcmp(kind, "dumb") == 0),
        .unicode = locale_is_utf8(),
    };
    terminal.colour = terminal.is_tty && !is_set(getenv("NO_COLOR"));
    struct winsize size;
    if (terminal.is_tty && ioctl(fileno(out), TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        terminal.columns = (int)fmin(size.ws_col, MAX_COLUMNS);
    return terminal;
}

static void use_ink(const struct chart_terminal *terminal, const char *ink)
{
    if (terminal->colour)
        fputs(ink, terminal->out);
}

/* The cursor goes back only now, so that the last frame stays when nothing follows it. */
static void begin_output(struct chart_terminal *terminal)
{
    if (terminal->is_tty && terminal->rewound > 0)
        fprintf(terminal->out, "\r\033[%dA", terminal->rewound);
    terminal->rewound = 0;
}

static void end_line(struct chart_terminal *terminal)
{
    use_ink(terminal, PLAIN);
    fputs(terminal->is_tty ? "\033[K\n" : "\n", terminal->out);
    terminal->lines++;
}

/* Returns the room left. A line that wrapped on a tty would spoil the next rewind. */
static int print_within(const struct chart_terminal *terminal, const char *text, int room)
{
    char safe[1024];
    text_copy(safe, sizeof safe, text ? text : "");
    text_make_printable(safe);
    for (const char *byte = safe; *byte; byte++) {
        bool starts_character = (*byte & 0xC0) != 0x80;
        if (starts_character && room <= 0 && terminal->is_tty)
            break;
        room -= starts_character;
        fputc(*byte, terminal->out);
    }
    return room;
}

void chart_terminal_line(struct chart_terminal *terminal, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    begin_output(terminal);
    print_within(terminal, text, terminal->columns - 1);
    end_line(terminal);
}

void chart_terminal_rewind(struct chart_terminal *terminal)
{
    if (terminal->is_tty)
        fputs("\033[J", terminal->out);
    fflush(terminal->out);
    terminal->rewound += terminal->lines;
    terminal->lines = 0;
}

static void print_title(struct chart_terminal *terminal, const struct chart *chart, bool empty)
{
    char rest[256] = "";
    if (chart->unit)
        text_append(rest, sizeof rest, " (%s)", chart->unit);
    if (chart->x_label)
        text_append(rest, sizeof rest, " by %s", chart->x_label);
    if (empty)
        text_append(rest, sizeof rest, ": no data");
    if (!chart->title && !*rest)
        return;
    use_ink(terminal, BOLD);
    int room = print_within(terminal, chart->title, terminal->columns - 1);
    use_ink(terminal, PLAIN);
    print_within(terminal, rest, room);
    end_line(terminal);
}

static void print_cell(const struct chart_terminal *terminal, const struct canvas_cell *cell)
{
    FILE *out = terminal->out;
    if (terminal->unicode && (cell->shape == KEY_LINE || cell->shape == KEY_DASHES))
        fprintf(out, "\xE2%c%c", 0xA0 | cell->dots >> 6, 0x80 | (cell->dots & 0x3F)); /* U+28xx */
    else if (terminal->unicode && cell->shape == KEY_BAR)
        fprintf(out, "\xE2\x96%c", 0x80 + cell->eighths); /* U+2581 to U+2588 */
    else
        fputs(glyphs[cell->shape][terminal->unicode], out);
}

static void print_row(struct chart_terminal *terminal, const struct canvas *canvas,
                      const struct axis *y, int row, int margin)
{
    const char *tick = "";
    for (int i = 0; i < y->tick_count; i++)
        if (canvas_row(canvas, y->ticks[i].share) == row)
            tick = y->ticks[i].text;
    const char *edge = terminal->unicode ? (*tick ? "┤" : "│") : (*tick ? "+" : "|");
    fprintf(terminal->out, "%*s %s", margin - 2, tick, edge);

    const struct canvas_cell *cells = &canvas->cells[row * canvas->columns];
    const struct canvas_cell *before = NULL;
    for (const struct canvas_cell *cell = cells; cell < cells + canvas->columns; cell++) {
        if (!cell->used)
            continue;
        fprintf(terminal->out, "%*s", (int)(cell - (before ? before + 1 : cells)), "");
        if (!before || before->colour != cell->colour)
            use_ink(terminal, inks[cell->colour]);
        print_cell(terminal, cell);
        before = cell;
    }
    end_line(terminal);
}

static void print_x_axis(struct chart_terminal *terminal, const struct canvas *canvas,
                         const struct axis *x, int margin)
{
    FILE *out = terminal->out;
    fprintf(out, "%*s%s", margin - 1, "", terminal->unicode ? "└" : "+");
    for (int column = 0, next = 0; column < canvas->columns; column++) {
        bool tick = next < x->tick_count && canvas_column(canvas, x->ticks[next].share) <= column;
        next += tick;
        fputs(terminal->unicode ? (tick ? "┬" : "─") : (tick ? "+" : "-"), out);
    }
    end_line(terminal);

    int printed = 0;
    for (const struct tick *tick = x->ticks; tick < x->ticks + x->tick_count; tick++) {
        int length = (int)strlen(tick->text);
        int start = margin + (int)fmin(canvas_column(canvas, tick->share) - (length >> 1),
                                       canvas->columns - length);
        if (start > printed)
            printed += fprintf(out, "%*s%s", start - printed, "", tick->text);
    }
    end_line(terminal);
}

static void print_legend(struct chart_terminal *terminal, const struct layout *layout, int margin)
{
    int room = 0;
    for (const struct legend_key *key = layout->keys; key < layout->keys + layout->key_count;
         key++) {
        const char *glyph = glyphs[key->shape][terminal->unicode];
        bool fits = (int)strlen(key->label) + 5 <= room;
        if (!fits && key > layout->keys)
            end_line(terminal);
        room = fits ? room - 3 : terminal->columns - 1 - margin;
        fprintf(terminal->out, "%*s", fits ? 3 : margin, "");
        use_ink(terminal, inks[key->colour]);
        fprintf(terminal->out, "%s ", glyph);
        use_ink(terminal, PLAIN);
        room = print_within(terminal, key->label, room - 2);
    }
    if (layout->key_count > 0)
        end_line(terminal);
}

void chart_print_terminal(struct chart_terminal *terminal, const struct chart *chart)
{
    int columns = (int)fmax(terminal->columns, MIN_COLUMNS) - 1;
    int rows = (int)stats_clamp(terminal->rows, 2, MAX_ROWS);
    int y_ticks = rows < 10 ? (int)fmin(rows, 5) : rows / 2 + 1;
    struct layout layout = layout_new(chart, (columns - TICK_COLUMNS) * 3 / 4, y_ticks);
    int margin = (int)fmax(layout.y.widest + 2, TICK_COLUMNS + 1);
    struct canvas canvas = canvas_draw(chart, &layout, columns - margin, rows);

    begin_output(terminal);
    print_title(terminal, chart, layout.empty);
    for (int row = rows - 1; row >= 0; row--)
        print_row(terminal, &canvas, &layout.y, row, margin);
    print_x_axis(terminal, &canvas, &layout.x, margin);
    print_legend(terminal, &layout, margin);
    free(canvas.cells);
}
