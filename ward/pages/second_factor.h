/* Setting up an authenticator app for one's own account, and taking it away. */
#pragma once

#include "ward/web/exchange.h"

#define SECOND_FACTOR_PATH "/second-factor"

void second_factor_page(struct exchange *exchange);
void second_factor_submit(struct exchange *exchange);

/* Whether the service requires one, and whoever is signed in has none yet. */
bool second_factor_is_owed(const struct exchange *exchange);
