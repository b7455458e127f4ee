/* The one row that says whose database this is. */
#pragma once

#include "base/settings/identity.h"
#include "sql/store.h"
#include "trend/trend.h"

struct patient_record {
    char id_seed[40];                              /* random, made once for each patient */
    char identifier[129], system[256], label[129]; /* of the person; each may be empty */
    enum source_kind source; /* not set until a daemon has taken the record up; format 1 had none */
    int64_t sequence;        /* of the last message */
    int rewinds;             /* how often the clock has proved to have been ahead */
    int64_t baseline_from_s; /* slots that began earlier do not count towards the baseline */
    struct accepted_rate accepted; /* at that time */
    double slow_under_high_bpm; /* a high limit that accepts no fast rate: patient/fast_usual.h */
    int64_t acknowledged_s;     /* of the last ack; 0 once an alert has come after it */
    char trusted_boot[40];      /* the boot in which the clock was last known to be right */
    double trusted_offset_s;    /* and how far the wall clock was then from the monotonic one */
};

/* A record with a new seed and nothing else. It is not stored yet. */
struct patient_record store_new_patient(struct store *store);

/* All zero if there is none. */
struct patient_record store_patient(struct store *store);
void store_put_patient(struct store *store, const struct patient_record *patient);

void record_set_identity(struct patient_record *record, const struct identity_settings *identity,
                         enum source_kind source);

/* Whether the config names the record's person: by system and identifier, or else by label. */
bool record_is_of(const struct patient_record *record, const struct identity_settings *identity);

/* The config's identity, but with the record's person if the config already names another. */
struct identity_settings record_identity(const struct patient_record *record,
                                         const struct identity_settings *identity);
