/* How the ward itself is. The pages, /health, the metrics and the heartbeat all go by this. */
#pragma once

#include "sql/sql.h"
#include "ward/settings.h"

enum trouble {
    TROUBLE_STORAGE,
    TROUBLE_MESSAGES,
    TROUBLE_STALLED,
    TROUBLE_NOTIFICATIONS,
    TROUBLE_SILENCE,
    TROUBLE_RESTORED,
    TROUBLE_UNTOLD,
    TROUBLE_RECIPIENT,
    TROUBLE_OUTAGE,
    TROUBLE_BACKUP,
    TROUBLE_GATEWAYS,
    TROUBLES,
};

struct trouble_words {
    const char *key;
    bool is_failure; /* an alert may not be reaching the nurses; otherwise it is a warning */
    const char *sentence;
};

extern const struct trouble_words trouble_words[TROUBLES];

struct health {
    bool has[TROUBLES];
};

/* It only reads. The caller has tested the storage, and sets TROUBLE_STORAGE if that failed. */
struct health health_of(struct store *db, const struct ward_settings *settings, int64_t now_s);

bool health_is_good(const struct health *health);

/* Of the patients on the list. */
int64_t health_count_overdue(struct store *db);
