/* The report in a terminal. */
#include <string.h>

#include "report/adherence.h"
#include "report/chart/terminal.h"
#include "report/daily.h"
#include "report/status.h"
#include "report/wording.h"

enum {
    MAX_COLUMNS = 100, /* longer lines are hard to read */
    CHART_ROWS = 11,
};

static const char *const INKS[] = {
    [TONE_UNKNOWN] = "\033[1m",
    [TONE_GOOD] = "\033[1;32m",
    [TONE_WARNING] = "\033[1;33m",
    [TONE_ALERT] = "\033[1;31m",
};

static void print_in_tone(const struct chart_terminal *terminal, enum tone tone, const char *text)
{
    fprintf(terminal->out, "%s%s%s\n", terminal->colour ? INKS[tone] : "", text,
            terminal->colour ? "\033[0m" : "");
}

/* Broken between words. Widths are in bytes, so a line with accents only comes out shorter. */
static void print_paragraph(const struct chart_terminal *terminal, const char *title,
                            const char *text)
{
    if (!*text)
        return;
    char all[2048] = "";
    WRITE(all, "%s%s%s", title ? title : "", title ? ": " : "", text);
    text_make_printable(all);
    int column = 0;
    char *rest;
    for (char *word = strtok_r(all, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (column > 0 && column + 1 + (int)strlen(word) >= terminal->columns) {
            fputc('\n', terminal->out);
            column = 0;
        }
        column += fprintf(terminal->out, "%s%s", column > 0 ? " " : "", word);
    }
    fputc('\n', terminal->out);
}

static void print_header(const struct chart_terminal *terminal, const struct report *report)
{
    const struct identity_settings *identity = report->identity;
    char line[512] = "";
    WRITE(line, "%s", wording_patient(identity));
    if (*identity->patient_label && *identity->patient_id)
        WRITE(line, " (%s)", identity->patient_id);
    WRITE(line, ", gateway %s%s", identity->gateway_id,
          report->is_replay ? "; simulation or replay" : "");
    print_paragraph(terminal, NULL, line);
}

static void print_tile(const struct chart_terminal *terminal, const struct tile *tile)
{
    fprintf(terminal->out, "  %-8s%5s %-6s%5s  %-24s", tile->title,
            *tile->value ? tile->value : "-", *tile->value ? tile->unit : "", tile->change,
            tile->against);
    print_in_tone(terminal, tile->tone, tile->state);
}

static void print_rates(struct chart_terminal *terminal, const struct report *report)
{
    CLEANUP(daily_finish) struct daily daily = daily_of(report);
    struct chart chart = daily_chart(&daily, "Breathing rate", "breaths/min");
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        /* Without colour the lines look alike, so they share an entry in the legend. */
        const char *label = terminal->colour ? slot_titles[kind] : "Each part of the day";
        chart.series[kind] =
            daily_series(&daily, DAILY_RATE_BPM + kind, label, CHART_LINE, slot_colours[kind]);
    }
    chart.spans = daily.episodes;
    chart.span_count = daily.episode_count;
    chart_print_terminal(terminal, &chart);
}

void report_print_text(FILE *out, const struct report *report)
{
    AUTO(free) struct report_status *status = report_status_new(report);
    struct chart_terminal terminal = chart_terminal_open(out);
    terminal.columns = (int)fmin(terminal.columns, MAX_COLUMNS);
    terminal.rows = CHART_ROWS;

    print_header(&terminal, report);
    fputc('\n', out);
    print_in_tone(&terminal, status->patient.tone, status->patient.headline);
    print_paragraph(&terminal, NULL, status->patient.sentence);
    print_paragraph(&terminal, "Evidence", status->evidence);
    print_paragraph(&terminal, NULL, status->currency);
    for (size_t i = 0; i < status->note_count; i++)
        print_paragraph(&terminal, status->notes[i].title, status->notes[i].text);
    fputc('\n', out);
    for (size_t i = 0; i < STATUS_TILES; i++)
        print_tile(&terminal, &status->tiles[i]);
    print_paragraph(&terminal, NULL, status->oximetry);
    char adherence[ADHERENCE_TEXT_SIZE];
    if (report_adherence(adherence, report->shown, report->now_s))
        print_paragraph(&terminal, "Adherence", adherence);
    fputc('\n', out);
    print_rates(&terminal, report);
    fputc('\n', out);
    print_paragraph(&terminal, NULL, status->installation.text);
    print_paragraph(&terminal, NULL, REPORT_CAUTION);
}
