/* The news that the oximeter is no longer worn, and its endings. Release it with news_finish(). */
#pragma once

#include "uplink/message/notice.h"

/* `cause` is a sentence on why, as far as the gateway can tell. */
MUST_CHECK struct news news_of_unworn_oximeter(int64_t last_reading_s, const char *cause);
MUST_CHECK struct news news_of_worn_oximeter(void);

/* `because` follows that word: "it has been unpaired". */
MUST_CHECK struct news news_of_abandoned_oximeter(const char *because);
