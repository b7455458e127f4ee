/* All of breathd's parts. Only daemon.c, reload.c, requests.c and status.c see them together. */
#pragma once

#include "daemon/alert_lamp.h"
#include "daemon/clock.h"
#include "daemon/concentrator.h"
#include "daemon/control.h"
#include "daemon/database.h"
#include "daemon/fault_copy.h"
#include "daemon/oximeter.h"
#include "daemon/replay.h"
#include "patient/receivers.h"
#include "patient/status.h"

struct daemon {
    struct config config;
    sd_event *loop;
    double started_s, status_line_s; /* on the real steady clock */
    char status_line[256];
    struct status_cache status;

    struct patient patient;
    struct recorder recorder;

    struct clock clock;
    struct database database;
    struct sampler sampler;
    struct replay replay;
    struct concentrator concentrator;
    struct oximeter oximeter;
    struct alert_lamp lamp;
    struct dispatch dispatch;
    struct delivery_watch delivery_watch;
    struct fault_copy fault_copy;
    struct control control;
};
