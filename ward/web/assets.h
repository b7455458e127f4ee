/* The files of ward/assets/, which are built into the program. */
#pragma once

#include "ward/web/exchange.h"

struct embedded {
    size_t size;
    const unsigned char *bytes;
};

/* False if the path is none of them. */
bool assets_serve(struct exchange *exchange);
