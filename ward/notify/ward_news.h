/* News of the ward's own work: messages that it refused, and backups that failed. */
#pragma once

#include "ward/notify/bulletin.h"

/* Adds what has not been told lately, and marks it as told. */
void ward_news_find(struct store *db, struct bulletin *bulletin, int64_t now_s);
