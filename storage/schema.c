#include "storage/schema.h"

/* The build makes this from the files under schema/. */
extern const struct format_script gateway_formats[];

const struct schema gateway_schema = {
    .application_id = 0x62726474, /* "brdt" */
    .program = "breathd",
    .setting = "storage.database",
    .scripts = gateway_formats,
};
