#include "report/chart/document.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "report/chart/svg.h"

enum {
    PHONE_PLOT_PX = 270, /* what a 360 px screen leaves for the plot */
    MARGIN_PX = 20,
    LEFT_PX = 72,
    FILE_WIDTH_PX = LEFT_PX + SVG_PLOT_WIDTH + 2 * MARGIN_PX,
    ROW_PX = 20,
};

static void print_text(FILE *out, const char *before, const char *text, const char *after)
{
    if (!text)
        return;
    fputs(before, out);
    text_print_markup(out, text);
    fputs(after, out);
}

static void print_role(FILE *out, const struct chart *chart)
{
    fputs(" role=\"img\"", out);
    print_text(out, " aria-label=\"", chart->description ? chart->description : chart->title, "\"");
}

static void print_caption(FILE *out, const struct svg_plot *plot)
{
    fputs("<figcaption style=\"display:flex;flex-wrap:wrap;align-items:baseline;gap:2px 12px;"
          "font-size:12px;color:" SVG_PALE_INK "\">\n<span style=\"margin-right:auto\">",
          out);
    print_text(out, "<b style=\"font-size:15px;color:" SVG_INK "\">", plot->chart->title, "</b> ");
    print_text(out, "(", plot->chart->unit, ")");
    fputs("</span>\n<span style=\"display:flex;flex-wrap:wrap;gap:0 12px\">\n", out);
    for (int i = 0; i < plot->layout.key_count; i++) {
        fprintf(out,
                "<span><svg width=\"%d\" height=\"%d\" aria-hidden=\"true\" "
                "style=\"vertical-align:-2px\">",
                SVG_KEY_WIDTH_PX, SVG_KEY_HEIGHT_PX);
        svg_print_key(out, &plot->layout.keys[i]);
        print_text(out, "</svg> ", plot->layout.keys[i].label, "</span>\n");
    }
    fputs("</span></figcaption>\n", out);
}

void chart_print_html(FILE *out, const struct chart *chart)
{
    struct svg_plot plot = svg_plot_new(chart, PHONE_PLOT_PX);
    fputs("<figure class=\"chart\" style=\"margin:0;break-inside:avoid\">\n", out);
    print_caption(out, &plot);
    fprintf(out,
            "<div style=\"padding:%dpx %dpx %dpx %dpx\"><svg width=\"100%%\" height=\"%d\" "
            "style=\"display:block;overflow:visible\"",
            plot.top_px, plot.right_px, plot.bottom_px, plot.left_px, plot.height_px);
    print_role(out, chart);
    fputs(">\n", out);
    svg_print_plot(out, &plot);
    fputs("</svg></div>\n</figure>\n", out);
}

static void print_page(FILE *out, const char *title, const struct chart *charts, size_t count)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n",
          out);
    print_text(out, "<title>", title, "</title>\n");
    fputs("<body style=\"max-width:900px;margin:auto;padding:16px;display:grid;gap:16px;"
          "font-family:" SVG_FONT ";color:" SVG_INK "\">\n",
          out);
    print_text(out, "<h1 style=\"margin:0;font-size:20px\">", title, "</h1>\n");
    for (size_t i = 0; i < count; i++)
        chart_print_html(out, &charts[i]);
    fputs("</body>\n</html>\n", out);
}

/* These two print at `top`, unless `out` is NULL, and return where the next thing may start. */
static int place_legend(FILE *out, const struct layout *layout, int top)
{
    int left = FILE_WIDTH_PX;
    for (const struct legend_key *key = layout->keys; key < layout->keys + layout->key_count;
         key++) {
        int width = SVG_KEY_WIDTH_PX + svg_text_width_px(key->label) + MARGIN_PX;
        if (left + width > FILE_WIDTH_PX) {
            left = LEFT_PX;
            top += ROW_PX;
        }
        if (out) {
            fprintf(out, "<g transform=\"translate(%d %d)\">", left, top - SVG_KEY_HEIGHT_PX - 2);
            svg_print_key(out, key);
            print_text(out, "<text x=\"23\" y=\"10\">", key->label, "</text></g>\n");
        }
        left += width;
    }
    return top;
}

static int place_chart(FILE *out, const struct chart *chart, int top)
{
    struct svg_plot plot = svg_plot_new(chart, SVG_PLOT_WIDTH);
    int plot_top = place_legend(out, &plot.layout, top + ROW_PX) + plot.top_px;
    if (out) {
        fprintf(out, "<text x=\"%d\" y=\"%d\">", MARGIN_PX, top + ROW_PX - 4);
        print_text(out, "<tspan font-size=\"15\" font-weight=\"bold\" fill=\"" SVG_INK "\">",
                   chart->title, "</tspan> ");
        print_text(out, "(", chart->unit, ")");
        fprintf(out,
                "</text>\n<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" overflow=\"visible\"",
                LEFT_PX, plot_top, SVG_PLOT_WIDTH, plot.height_px);
        print_role(out, chart);
        fputs(">\n", out);
        svg_print_plot(out, &plot);
        fputs("</svg>\n", out);
    }
    return plot_top + plot.height_px + plot.bottom_px + MARGIN_PX / 2;
}

void chart_print_svg(FILE *out, const char *title, const struct chart *charts, size_t count)
{
    int top = MARGIN_PX / 2 + (title ? 2 * ROW_PX : 0);
    int height = top;
    for (size_t i = 0; i < count; i++)
        height = place_chart(NULL, &charts[i], height);
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"" SVG_FONT "\" font-size=\"12\" "
            "fill=\"" SVG_PALE_INK "\">\n",
            FILE_WIDTH_PX, height, FILE_WIDTH_PX, height);
    print_text(out, "<title>", title, "</title>\n");
    fputs("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", out);
    print_text(
        out, "<text x=\"20\" y=\"34\" font-size=\"20\" font-weight=\"bold\" fill=\"" SVG_INK "\">",
        title, "</text>\n");
    for (size_t i = 0; i < count; i++)
        top = place_chart(out, &charts[i], top);
    fputs("</svg>\n", out);
}

bool chart_save(const char *path, const char *title, const struct chart *charts, size_t count,
                struct error *error)
{
    FILE *out = fopen(path, "we");
    if (!out)
        return FAIL(error, "%s: %m", path);
    const char *extension = strrchr(path, '.');
    if (extension && strcasecmp(extension, ".svg") == 0)
        chart_print_svg(out, title, charts, count);
    else
        print_page(out, title, charts, count);
    bool written = !ferror(out);
    return (fclose(out) == 0 && written) || FAIL(error, "%s: %m", path);
}
