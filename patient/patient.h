/*
 * One patient's record. The caller gives it a store, settings and the time, and reads from
 * `events` what happened. Nothing in this folder reads a clock, waits or logs.
 */
#pragma once

#include "base/settings/prescription.h"
#include "base/settings/receiver.h"
#include "patient/events.h"
#include "storage/measures.h"
#include "storage/open_rates.h"
#include "storage/patient.h"
#include "trend/hour_rule.h"
#include "uplink/message.h"

struct patient_settings {
    const struct identity_settings *identity;
    const struct slot_settings *slots;
    const struct trend_settings *trend;
    const struct use_settings *use;
    const struct prescription *prescription; /* the config's; see patient_prescription() */
    const struct receiver_settings *receivers;
    size_t receiver_count;
    int phase_interval_s; /* between stored phases; 0 keeps all */
    int keep_phases_days, keep_history_days, keep_unsent_days;
    bool has_no_machine;      /* belts, which tell nothing of a therapy machine */
    bool gives_oxygen;        /* time in use is time on oxygen */
    bool beside_concentrator; /* a rate could be a machine's */
    enum source_kind source;
    bool is_replay; /* the source is no sensor, so the time too is simulated or recorded */
};

/* Everything is stamped on a steady clock, and gets a date only while the wall clock is trusted. */
struct patient_time {
    double steady_s;
    double offset_s; /* the wall clock minus the steady one */
    bool trusted;
    char boot_id[40]; /* the steady clock starts again with each boot */
};

/* One kind of fault, from its first report until it has stayed away. See faults.h. */
struct fault {
    char sentence[512];      /* the problem and its newest cause */
    bool present;            /* as last reported */
    bool open;               /* it has not ended */
    bool logged;             /* in this run of the daemon */
    double opened_s, gone_s; /* on the steady clock */
    double settle_s;         /* how long it must be gone */
};

/* What the rule on the rate's hours has loaded. See hour_alerts.h. */
struct hour_watch {
    bool is_loaded;
    int64_t sequence; /* of the last message at that time */
    struct hour_rule rule;
    double given_bpm[EPISODE_KINDS]; /* the worst rates that the episodes have had since, or NAN */
};

struct patient {
    /* The caller sets these, and may change them between calls. The rest starts as zero. */
    struct store *store; /* read it freely; write through patient_write() */
    struct patient_settings settings;
    struct patient_time now;
    /* May be NULL. After a write has failed, it puts a sound store in place for another try. */
    void (*recover)(void *context, enum store_result result, const struct error *cause);
    void *context;

    struct events events;
    struct fault faults[NOTICE_KINDS];
    struct open_slot open;      /* its end is 0 until there is a slot */
    struct unsaved_rates rates; /* saved with the open slot */
    struct presence presence;   /* saved with the open slot */
    struct trace rate_trace;    /* saved with the open slot */
    struct trace cleared_trace; /* the same; of the rates that a flow sensor cleared of ripple */
    struct trace traces[SIGNAL_COUNT]; /* the same; a signal that has no limit leaves its empty */
    int64_t judged_s;                  /* when the rules on the traces last ran */
    struct hour_watch hour_watch;
    struct patient_record record; /* these two are as of the last write */
    struct notices notices;
    unsigned writes; /* counts up, so that other parts can tell when to look again */
};

struct transaction {
    const struct patient *patient;
    const struct patient_settings *settings;
    struct store *store;
    struct events *events;        /* those added here are dropped unless it commits */
    struct patient_record record; /* changes to it are stored at the end */
    struct sender sender;
};

/* It may be run again on another database, so it must change nothing but that. */
typedef void transaction_fn(struct transaction *work, const void *context);

/* Runs `write` in one transaction. False if it could not be stored. */
bool patient_write(struct patient *patient, transaction_fn *write, const void *context);

/* What is in force now, and where each part comes from. It may be called in a transaction. */
struct prescription_in_force patient_prescription(const struct patient *patient);

/* Unix time. With a clock that is not trusted, at least as late as the last thing recorded. */
int64_t patient_now_s(const struct patient *patient);

static inline double patient_wall_s(const struct patient *patient, double steady_s)
{
    return steady_s + patient->now.offset_s;
}
