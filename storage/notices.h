/* The notices that are open. */
#pragma once

#include "model/notice.h"
#include "sql/store.h"

/* One that has ended is removed. */
void store_put_notice(struct store *store, const struct notice *notice);

struct notices store_notices(struct store *store);
struct notice store_notice(struct store *store, enum notice_kind kind);
