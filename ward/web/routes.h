/* Who may ask for what. Every request passes through here. */
#pragma once

#include "ward/web/exchange.h"

size_t routes_max_body_bytes(const char *path);

/* Runs the request in one transaction. If that cannot be committed, the answer is 503. */
void routes_answer(struct exchange *exchange);
