/* One run of setup: what was asked for, the config as it will be written, and what was found. */
#pragma once

#include "base/setup_record.h"
#include "base/tubing.h"
#include "config/config.h"
#include "config/file.h"
#include "uplink/join_code.h"

/* The flags. One that was not given is NULL, -1 for a choice, and 0 for a number. */
struct setup_flags {
    const char *config, *by;
    const char *device, *channel, *unit, *range, *output, *oximeter;
    const char *flow_device, *flow_channel, *flow_curve;
    const char *patient_id, *patient_system, *patient_label, *receiver, *signing_secret_file;
    const char *join_code;
    int response, supply, receiver_format;
    bool batch, rehearse, invert, same_person, erase_last_patient;
    double count_bpm, flow_meter_l_min;
    int wait_s;
};

struct setup_edit {
    const char *key;
    char value[RECEIVER_URL_SIZE];
    bool quoted;
};

struct setup_note {
    const char *problem; /* NULL for a warning */
    char finding[400], advice[400];
};

enum {
    SETUP_MAX_EDITS = 32, /* more than the keys that setup sets */
    SETUP_MAX_NOTES = 24,
};

struct setup_session {
    struct setup_flags flags;
    struct setup_edit edits[SETUP_MAX_EDITS];
    size_t edit_count;
    struct config_file file;             /* with those edits */
    struct config config;                /* as read from that */
    struct simulator_settings simulated; /* the home of a rehearsal */

    struct join_code join_code; /* empty unless the gateway has still to join with it */

    struct setup_record record;
    struct setup_note notes[SETUP_MAX_NOTES];
    size_t note_count;
    void (*on_failure)(struct setup_session *session); /* once it is noted; may be NULL */
    bool on_tubing; /* the sensor has shown the tubing's pressure, so its settings can be kept */
    bool written;   /* the config is on the disk */
    int left_fd;    /* of the record that is left for the daemon, or -1 */
    bool knows_tubing;
    struct tubing_memory tubing; /* what the monitor learnt, for the daemon to start from */
};

/* Reads the file afresh, and makes the edits in it. So a change made meanwhile is not lost. */
MUST_CHECK bool session_load(struct setup_session *session, struct error *error);

/* Each sets a key in `file` and `config`. If the value is not allowed, nothing changes. */
MUST_CHECK bool session_set_text(struct setup_session *session, const char *key, const char *text,
                                 struct error *error);
MUST_CHECK bool session_set_word(struct setup_session *session, const char *key, const char *word,
                                 struct error *error);

/* It adds no key for a number that the config has already, as `now`. */
MUST_CHECK bool session_set_number(struct setup_session *session, const char *key, double now,
                                   double number, struct error *error);

/* Both print the finding, and keep it with its advice for the end. `problem` must outlive them. */
void session_fail(struct setup_session *session, const char *problem, const char *advice,
                  const char *format, ...) PRINTF_LIKE(4, 5);
void session_warn(struct setup_session *session, const char *advice, const char *format, ...)
    PRINTF_LIKE(3, 4);

bool session_has_failed(const struct setup_session *session);
/* The same, counting only the notes from this index on. */
bool session_has_failure_from(const struct setup_session *session, size_t first_note);

static inline const struct channel_settings *session_signal(const struct setup_session *session)
{
    return &session->config.sensor.channels[ROLE_SIGNAL];
}

static inline bool session_has_flow(const struct setup_session *session)
{
    return sensor_has(&session->config.sensor, ROLE_OXYGEN_FLOW);
}
