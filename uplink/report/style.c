#include "uplink/report/style.h"

#include <math.h>

#include "uplink/chart/svg.h"

/* Letter is the shorter sheet: 11 inches less the margins, at 96 px an inch. */
static const double SHEET_PX = 975;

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
    "h2{font-size:15px;border-bottom:1px solid #d5dbe1;padding-bottom:3px}\n"
    "section{display:grid;gap:6px}\n"
    ".pairs{display:grid;grid-template-columns:repeat(2,minmax(0,1fr));gap:6px 16px}\n"
    ".pairs>:last-child:nth-child(odd){grid-column:1/-1}\n"
    "table{border-collapse:collapse;font-size:13px}\n"
    "td{vertical-align:baseline;padding:1px 0}\n"
    "td:first-child{white-space:nowrap;width:1%;padding-right:12px}\n"
    "footer{border-top:1px solid #d5dbe1;padding-top:6px}\n"
    "@media screen and (max-width:700px){body{padding:12px}h1{font-size:21px}"
    ".tiles{grid-template-columns:repeat(2,minmax(0,1fr))}.pairs{grid-template-columns:100%}"
    "header small:last-child,h2 small{margin-left:0}}\n"
    "@page{margin:10mm}\n";

void style_print(FILE *out, double height_px)
{
    fprintf(out, "<style>\n%s@media print{body{max-width:none;padding:0;zoom:%.2f}}\n</style>\n",
            RULES, fmin(1, SHEET_PX / height_px));
}
