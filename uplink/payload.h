/* Which receivers get a message, and in what form. */
#pragma once

#include <jansson.h>

#include "base/cleanup.h"
#include "base/settings/receiver.h"

/* Whether it subscribes to the message's topic. Every receiver gets a test alert, and only
 * one that may give commands gets their results. */
bool payload_is_wanted(const json_t *message, const struct receiver_settings *receiver);

/* One request. A message takes one as JSON, and as FHIR as many as its entries need. */
struct payload {
    char id[80]; /* for the webhook-id header; the first request has the message's own */
    char *body;
    int entries_sent; /* once this has arrived: what to make the next from */
    bool is_last;
};

/* `entries_sent` is 0 for the first. The same arguments give the same text each time. */
MUST_CHECK struct payload payload_make(const json_t *message,
                                       const struct receiver_settings *receiver, int entries_sent);
void payload_finish(struct payload *payload);
