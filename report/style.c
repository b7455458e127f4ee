#include "report/style.h"

#include <string.h>

#include "report/chart/svg.h"

/* Letter is the shorter sheet: 11 inches less the margins, at 96 px an inch. */
static const double SHEET_PX = 975;

/* CSS cannot fit a page to a sheet, so heights are added up: Chromium's with a wide font, rounded
 * up. */
enum {
    FIXED_PX = 490, /* from the header to the tiles, two headings, and the footer */
    RATE_CHART_PX = 162,
    OTHER_CHART_PX = 140,
    LINE_PX = 19,
    NOTE_PADDING_PX = 18,
    EVENT_LIST_HEADING_PX = 44,
    LINE_CHARACTERS = 70, /* of a note or a events entry, at full size */
};

/* A page shrunk this far is wide enough for three small charts in a row. */
static const double THREE_COLUMNS_ZOOM = 0.72;

/* A tone is also told by its words and its sign, for a grey printer and a colour-blind reader. */
static const char RULES[] =
    "*{box-sizing:border-box;margin:0}\n"
    "html{background:#fff;color:" SVG_INK ";font:15px/1.35 " SVG_FONT ";"
    "print-color-adjust:exact;-webkit-print-color-adjust:exact}\n"
    "body{max-width:900px;margin:auto;padding:16px;display:grid;gap:12px;"
    "grid-template-columns:minmax(0,1fr);overflow-wrap:anywhere}\n"
    "small,footer,time{font-size:12px;color:" SVG_PALE_INK "}\n"
    ".unknown{--ink:#46525f;--wash:#eef1f4}\n"
    ".good{--ink:#00694a;--wash:#e5f4ed}\n"
    ".warning{--ink:#8f4f00;--wash:#fff1d6}\n"
    ".alert{--ink:#b3201f;--wash:#fdeae8}\n"
    "header,h2{display:flex;flex-wrap:wrap;align-items:baseline;gap:0 10px}\n"
    "header b{font-size:19px}\n"
    "header small:last-child,h2 small{margin-left:auto;font-weight:400}\n"
    "mark{background:" SVG_INK ";color:#fff;font-size:12px;padding:1px 8px;border-radius:9px}\n"
    "#status{background:var(--wash);border-left:8px solid var(--ink);border-radius:8px;"
    "padding:12px 14px;display:grid;gap:5px}\n"
    "h1{display:flex;align-items:center;gap:10px;font-size:24px;line-height:1.15;"
    "color:var(--ink)}\n"
    "h1 svg{flex:none;fill:var(--ink)}\n"
    "#status small{font-size:13px;color:#3b4652}\n"
    ".note{background:var(--wash);border-radius:8px;padding:6px 12px;font-size:13px}\n"
    ".note b,td b{color:var(--ink)}\n"
    ".tiles{display:grid;grid-template-columns:repeat(4,minmax(0,1fr));gap:8px}\n"
    ".tile{border:1px solid #d5dbe1;border-radius:8px;padding:7px 10px;font-size:13px}\n"
    ".tile p{display:flex;flex-wrap:wrap;align-items:baseline;gap:0 4px}\n"
    ".tile strong{font-size:26px;line-height:1.2}\n"
    ".tile em{margin-left:auto;font-style:normal;font-weight:700;color:var(--ink)}\n"
    ".tile small{font-size:11px}\n"
    ".tile.alert,.tile.warning{border-color:var(--ink)}\n"
    ".tile.old{border-style:dashed}.tile.old strong{color:#78838f;font-weight:400}\n"
    ".note+.note{margin-top:-8px}\n"
    "h2{font-size:15px;border-bottom:1px solid #d5dbe1;padding-bottom:3px}\n"
    "section{display:grid;gap:6px}\n"
    ".others{display:grid;grid-template-columns:repeat(2,minmax(0,1fr));gap:6px 16px}\n"
    ".others>:last-child:nth-child(odd){grid-column:1/-1}\n"
    "table{border-collapse:collapse;font-size:13px}\n"
    "td{vertical-align:baseline;padding:1px 0}\n"
    "td:first-child{white-space:nowrap;width:1%;padding-right:12px}\n"
    "footer{border-top:1px solid #d5dbe1;padding-top:6px}\n"
    "@media screen and (max-width:700px){body{padding:12px}h1{font-size:21px}"
    ".tiles{grid-template-columns:repeat(2,minmax(0,1fr))}.others{grid-template-columns:100%}"
    "header small:last-child,h2 small{margin-left:0}}\n"
    "@page{margin:10mm}\n";

static size_t columns_at(double zoom)
{
    return zoom <= THREE_COLUMNS_ZOOM ? 3 : 2;
}

static size_t paragraph_px(const char *text, double zoom)
{
    return LINE_PX * (1 + (size_t)((double)strlen(text) * zoom / LINE_CHARACTERS));
}

static double printed_px(const struct report_status *status, const struct figures *figures,
                         const struct event_list *events, double zoom)
{
    size_t other_rows = (figures->other_count + columns_at(zoom) - 1) / columns_at(zoom);
    size_t height_px = FIXED_PX + RATE_CHART_PX * figures->rate_count + OTHER_CHART_PX * other_rows;
    if (*status->installation.text)
        height_px += paragraph_px(status->installation.text, zoom);
    for (size_t i = 0; i < status->note_count; i++)
        height_px += NOTE_PADDING_PX + paragraph_px(status->notes[i].text, zoom);
    for (size_t i = 0; i < events->count; i++)
        height_px +=
            (i == 0 ? EVENT_LIST_HEADING_PX : 0) + paragraph_px(events->entries[i].text, zoom);
    return (double)height_px * zoom;
}

void style_print(FILE *out, const struct report_status *status, const struct figures *figures,
                 const struct event_list *events)
{
    int percent = 100;
    while (printed_px(status, figures, events, percent / 100.0) > SHEET_PX)
        percent--;
    fprintf(out, "<style>\n%s@media print{body{max-width:none;padding:0;zoom:%d%%}", RULES,
            percent);
    if (columns_at(percent / 100.0) == 3)
        fputs(".others{display:flex;flex-wrap:wrap}.others>*{flex:1 0 30%}", out);
    fputs("}\n</style>\n", out);
}
