/*
 * Keeps what staff search for out of addresses, which proxies log and browsers remember. A form
 * posts the words, and an address holds only a random id for them, as "search".
 */
#pragma once

#include "ward/web/exchange.h"

/* POST /search: goes on to the account's list. */
void searches_submit(struct exchange *exchange);

/* For a signed-in request. Given "q" or "search" in the query, it fills in the other. */
void searches_resolve(struct exchange *exchange);
