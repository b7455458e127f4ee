#include "ward/web/assets.h"

#include <string.h>

/* assets/embed.sh makes these. */
extern const unsigned char asset_ward_css[], asset_ward_js[], asset_forms_js[], asset_icon_svg[];

static const struct {
    const char *path, *type;
    const unsigned char *text;
} ASSETS[] = {
    {"/ward.css", "text/css; charset=utf-8", asset_ward_css},
    {"/ward.js", "text/javascript; charset=utf-8", asset_ward_js},
    {"/forms.js", "text/javascript; charset=utf-8", asset_forms_js},
    {"/icon.svg", "image/svg+xml", asset_icon_svg},
};

bool assets_serve(struct exchange *exchange)
{
    for (size_t i = 0; i < COUNT_OF(ASSETS); i++) {
        if (strcmp(exchange->path, ASSETS[i].path) == 0) {
            exchange_set_header(exchange, "Content-Type", "%s", ASSETS[i].type);
            exchange_set_header(exchange, "Cache-Control", "max-age=600");
            fputs((const char *)ASSETS[i].text, exchange->out);
            return true;
        }
    }
    return false;
}
