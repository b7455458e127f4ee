/* A Modbus RTU or TCP client. Every call blocks, and one thread at a time may use a link. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/settings/modbus.h"

struct link;

enum link_result {
    LINK_OK,
    LINK_REFUSED, /* the device answered that it cannot do that */
    LINK_FAILED,  /* no usable answer; the next request connects afresh */
};

/* Checks and copies the settings. It does not connect, so it does not block. */
MUST_CHECK struct link *link_new(const struct link_settings *settings, struct error *error);

/* NULL is allowed. */
void link_free(struct link *link);
DEFINE_AUTO(struct link *, link_free)

/*
 * Connects if need be, and waits for the device to confirm. A `unit_id` of 0 is the link's own.
 * Write the resting state first, to learn that the coil is there before anything depends on it.
 */
MUST_CHECK bool link_write_coil(struct link *link, int unit_id, int address, bool on,
                                struct error *error);

/* Reads 1 or 2 registers into `words`. A coil or a discrete input gives one word, 0 or 1. */
MUST_CHECK enum link_result link_read(struct link *link, enum register_function function,
                                      int address, int count, uint16_t *words, struct error *error);
