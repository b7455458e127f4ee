/* Joining a ward with a code, for breathctl join and breathctl setup. */
#pragma once

#include "config/config.h"

/* A key of the config, and the text that joining gives it. */
struct join_setting {
    const char *key;
    char text[RECEIVER_URL_SIZE];
    bool is_word; /* it needs no quotes */
};

struct joined {
    struct join_setting settings[6]; /* in an order in which each leaves the config valid */
    size_t count;
};

/*
 * Makes a secret beside the config, and has the ward enrol the gateway with it. It leaves the
 * config to the caller. A second call with the same code gives the same result.
 */
MUST_CHECK bool join_ward(const struct config *config, const char *ward, const char *code,
                          struct joined *joined, struct error *error);
