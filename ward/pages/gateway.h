/* One gateway for a technician: its row in the list, and its own page with a note. */
#pragma once

#include "trend/patient_status.h"
#include "ward/store/fleet.h"
#include "ward/web/exchange.h"

struct state_words {
    const char *key; /* in a link */
    const char *title;
    enum tone tone;
};

extern const struct state_words gateway_states[GATEWAY_STATES];

/* A fleet_visitor whose context is the exchange. Only what it prints reaches a technician. */
void gateway_print_row(const struct fleet_gateway *gateway, void *context);

void gateway_page(struct exchange *exchange);
void gateway_note_submit(struct exchange *exchange);
