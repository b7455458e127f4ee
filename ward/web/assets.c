#include "ward/web/assets.h"

#include <string.h>

/* assets/embed.sh makes these. */
extern const struct embedded asset_ward_css, asset_ward_js, asset_forms_js, asset_icon_svg,
    asset_help_html, asset_help_css, asset_list_png, asset_patient_png, asset_chart_png,
    asset_call_png;

static const struct {
    const char *path, *type;
    const struct embedded *file;
} ASSETS[] = {
    {"/ward.css", "text/css; charset=utf-8", &asset_ward_css},
    {"/ward.js", "text/javascript; charset=utf-8", &asset_ward_js},
    {"/forms.js", "text/javascript; charset=utf-8", &asset_forms_js},
    {"/icon.svg", "image/svg+xml", &asset_icon_svg},
    {"/help", "text/html; charset=utf-8", &asset_help_html},
    {"/help.css", "text/css; charset=utf-8", &asset_help_css},
    {"/pictures/list.png", "image/png", &asset_list_png},
    {"/pictures/patient.png", "image/png", &asset_patient_png},
    {"/pictures/chart.png", "image/png", &asset_chart_png},
    {"/pictures/call.png", "image/png", &asset_call_png},
};

bool assets_serve(struct exchange *exchange)
{
    for (size_t i = 0; i < COUNT_OF(ASSETS); i++) {
        if (strcmp(exchange->path, ASSETS[i].path) == 0) {
            exchange_set_header(exchange, "Content-Type", "%s", ASSETS[i].type);
            exchange_set_header(exchange, "Cache-Control", "max-age=600");
            fwrite(ASSETS[i].file->bytes, 1, ASSETS[i].file->size, exchange->out);
            return true;
        }
    }
    return false;
}
