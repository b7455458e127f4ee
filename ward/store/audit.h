/* The log of who saw and did what. It names a patient only by the ward's own number. */
#pragma once

#include "sql/sql.h"

struct audit_entry {
    int64_t time_s;
    const char *who;
    const char *address; /* of the browser, or "" for the command line */
    const char *what;    /* "viewed_patient" */
    int64_t patient;     /* or 0 */
    const char *detail;  /* a gateway, an account or a filter; may be "" */
};

void audit_add(struct store *db, const struct audit_entry *entry);

/* The same, unless it repeats a recent entry, as a page that refreshes itself would. */
void audit_add_view(struct store *db, const struct audit_entry *entry);

/* For what anyone can cause. Past a hundred of a kind in 15 minutes, no more are kept. */
void audit_add_limited(struct store *db, const struct audit_entry *entry, bool drops_repeats);

/* Oldest first. With 0 for `patient`, all entries. */
void audit_print_csv(struct store *db, int64_t patient, FILE *out);
