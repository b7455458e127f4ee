/* Stores a message. Any order of the same messages, with any repeats, gives the same tables. */
#pragma once

#include "sql/sql.h"
#include "ward/store/incoming.h"

/* The caller has checked that the message is from the enrolled gateway that it names. */
void intake_take(struct store *db, const struct incoming *message);
