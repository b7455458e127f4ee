/* sd-event's results as errors. */
#pragma once

#include <string.h>
#include <systemd/sd-event.h>

#include "base/error.h"

MUST_CHECK static inline bool loop_succeeded(int result, struct error *error)
{
    return result >= 0 || FAIL(error, "the event loop: %s", strerror(-result));
}

/* Has `handler` called whenever `fd` is readable, until sd_event_source_disable_unref(*watch). */
MUST_CHECK static inline bool loop_watch(sd_event *loop, sd_event_source **watch, int fd,
                                         sd_event_io_handler_t handler, void *context,
                                         struct error *error)
{
    return loop_succeeded(sd_event_add_io(loop, watch, fd, EPOLLIN, handler, context), error);
}
