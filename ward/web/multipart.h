/* Forms that carry a file. */
#pragma once

#include <microhttpd.h>

#include "ward/web/exchange.h"

/*
 * If the body is multipart, moves its parts into `form` and leaves it empty. A file becomes text in
 * UTF-8, whatever its encoding.
 */
void multipart_read_form(struct MHD_Connection *connection, struct exchange *exchange);
