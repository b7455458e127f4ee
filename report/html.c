/* The report as a page. */
#include "report/adherence.h"
#include "report/chart/document.h"
#include "report/style.h"

static void print_between(FILE *out, const char *before, const char *text, const char *after)
{
    char shown[2048];
    text_copy(shown, sizeof shown, text);
    text_make_printable(shown);
    fputs(before, out);
    text_print_markup(out, shown);
    fputs(after, out);
}

static void print_header(FILE *out, const struct report *report)
{
    const struct identity_settings *identity = report->identity;
    print_between(out, "<header><b dir=\"auto\">", wording_patient(identity), "</b>\n");
    if (*identity->patient_label && *identity->patient_id)
        print_between(out, "<span>", identity->patient_id, "</span>\n");
    if (report->is_replay)
        fputs("<mark>Simulation or replay</mark>\n", out);
    print_between(out, "<small>Gateway ", identity->gateway_id, "</small></header>\n");
}

static void print_status(FILE *out, const struct report_status *status)
{
    fprintf(out, "<div id=\"status\" class=\"%s\">\n", tone_names[status->patient.tone]);
    fputs("<h1><svg width=\"30\" height=\"30\" aria-hidden=\"true\">", out);
    wording_print_sign(out, status->patient.tone);
    print_between(out, "</svg>", status->patient.headline, "</h1>\n");
    print_between(out, "<p>", status->patient.sentence, "</p>\n");
    if (*status->evidence)
        print_between(out, "<small><b>Evidence:</b> ", status->evidence, "</small>\n");
    print_between(out, "<small>", status->currency, "</small>\n</div>\n");
    for (size_t i = 0; i < status->note_count; i++) {
        print_between(out, "<p class=\"note warning\"><b>", status->notes[i].title, ":</b> ");
        print_between(out, "", status->notes[i].text, "</p>\n");
    }
}

static void print_tile(FILE *out, const struct tile *tile)
{
    fprintf(out, "<div class=\"tile %s%s\"><p><b>%s</b> <em>%s</em></p>\n", tone_names[tile->tone],
            tile->is_old ? " old" : "", tile->title, tile->state);
    if (*tile->value)
        fprintf(out, "<p><strong>%s</strong> %s</p>\n", tile->value, tile->unit);
    else
        fputs("<p><strong>&ndash;</strong></p>\n", out);
    fprintf(out, "<p>%s <em>%s</em></p>\n<small>%s</small></div>\n", tile->against, tile->change,
            tile->basis);
}

static void print_figures(FILE *out, const struct report *report, const struct figures *figures)
{
    const struct timeline *shown = report->shown;
    fprintf(out, "<section>\n<h2>Breaths a minute <small>%s to %s</small></h2>\n",
            wording_date(shown->first_day).text, wording_date(shown->last_day).text);
    if (figures->rate_count == 0)
        fputs("<p>No rate was measured in these dates.</p>\n", out);
    for (size_t i = 0; i < figures->rate_count; i++)
        chart_print_html(out, &figures->rates[i]);
    fputs("</section>\n<section>\n<h2>Therapy and other readings</h2>\n", out);
    char adherence[ADHERENCE_TEXT_SIZE];
    if (report_adherence(adherence, shown, report->now_s))
        print_between(out, "<p><b>Adherence:</b> ", adherence, "</p>\n");
    fputs("<div class=\"others\">\n", out);
    for (size_t i = 0; i < figures->other_count; i++)
        chart_print_html(out, &figures->others[i]);
    fputs("</div>\n</section>\n", out);
}

static void print_events(FILE *out, const struct event_list *events)
{
    if (events->count == 0)
        return;
    fputs("<section>\n<h2>Alerts and actions", out);
    if (events->left_out > 0)
        fprintf(out, " <small>%zu earlier not shown</small>", events->left_out);
    fputs("</h2>\n<table>\n", out);
    for (const struct event_entry *entry = events->entries; entry < events->entries + events->count;
         entry++) {
        fprintf(out, "<tr class=\"%s\"><td><time>%s</time></td><td><b>%s</b> ",
                tone_names[entry->tone], entry->when.text, entry->title);
        print_between(out, "", entry->text, "</td></tr>\n");
    }
    fputs("</table>\n</section>\n", out);
}

static void print_footer(FILE *out, const struct report_status *status)
{
    fputs("<footer>", out);
    if (*status->installation.text)
        print_between(out, "<p>", status->installation.text, "</p>\n");
    fprintf(out,
            "The usual range is this patient's own, learnt from earlier days. A gap means that "
            "nothing was measured. <b>%s</b></footer>\n",
            REPORT_CAUTION);
}

void report_print_html(FILE *out, const struct report *report)
{
    AUTO(free) struct report_status *status = report_status_new(report);
    CLEANUP(figures_finish) struct figures figures;
    figures_init(&figures, report);
    struct event_list events = event_list_of(report);

    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
          out);
    print_between(out, "<title>", status->patient.headline, ": ");
    print_between(out, "", wording_patient(report->identity), "</title>\n");
    style_print(out, status, &figures, &events);
    fputs("</head>\n<body>\n", out);
    print_header(out, report);
    print_status(out, status);
    fputs("<div class=\"tiles\">\n", out);
    for (size_t i = 0; i < STATUS_TILES; i++)
        print_tile(out, &status->tiles[i]);
    fputs("</div>\n", out);
    if (*status->oximetry)
        print_between(out, "<p id=\"oximetry\">", status->oximetry, "</p>\n");
    print_figures(out, report, &figures);
    print_events(out, &events);
    print_footer(out, status);
    fputs("</body>\n</html>\n", out);
}
