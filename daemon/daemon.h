/*
 * The whole of breathd's state. One thread runs it: every event is followed by a tick, in which
 * each part looks whether it has something to do.
 */
#pragma once

#include <systemd/sd-event.h>

#include "config/config.h"
#include "daemon/archive.h"
#include "daemon/clock.h"
#include "daemon/concentrator.h"
#include "daemon/control.h"
#include "daemon/dispatch.h"
#include "daemon/faults.h"
#include "daemon/recorder.h"
#include "daemon/replay.h"
#include "daemon/sampler.h"
#include "daemon/status.h"

struct daemon {
    struct config config;
    struct replay replay;
    sd_event *loop;
    sd_event_source *post, *ticker;

    struct clock clock;
    struct archive archive;
    struct faults faults;
    struct sampler sampler;
    struct recorder recorder;
    struct concentrator concentrator;
    struct dispatch dispatch;
    struct control control;
    struct status status;
};

/* Runs with `config` and `replay` set and all else zero, until stopped. Returns the exit status. */
int daemon_run(struct daemon *daemon);

/* Has `handler` called whenever `fd` is readable, until sd_event_source_disable_unref(*watch). */
MUST_CHECK bool daemon_watch(struct daemon *daemon, sd_event_source **watch, int fd,
                             sd_event_io_handler_t handler, void *context, struct error *error);
