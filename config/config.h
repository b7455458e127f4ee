/* breathd.yaml as validated settings. The manual page lists every key. */
#pragma once

#include <stddef.h>

#include "base/block.h"
#include "base/error.h"
#include "base/settings/belts.h"
#include "base/settings/identity.h"
#include "base/settings/lamp.h"
#include "base/settings/modbus.h"
#include "base/settings/oxygen.h"
#include "base/settings/pap.h"
#include "base/settings/prescription.h"
#include "base/settings/receiver.h"
#include "base/settings/sensor.h"
#include "base/settings/simulator.h"
#include "base/settings/trend.h"

#define CONFIG_DEFAULT_PATH "/etc/breathd/breathd.yaml"

enum {
    CONFIG_MAX_BYTES = 256 * 1024,
    CONFIG_MAX_NESTING = 16,
    CONFIG_MAX_ITEMS = 4096, /* keys and values; a file that sets every key has under 1000 */
    CONFIG_MAX_RECEIVERS = 8,
    CONFIG_PATH_SIZE = 512,
};

enum profile_kind {
    PROFILE_OXYGEN,
    PROFILE_PAP,
    PROFILE_BELTS,
};

enum clock_trust {
    TRUST_SYNCHRONISED, /* once the kernel has said so in this boot */
    TRUST_ALWAYS,       /* for a gateway with a clock battery and no time server */
};

/* NULL-terminated. */
extern const char *const profile_names[];
extern const char *const clock_trust_names[];

struct replay_settings {
    char file[CONFIG_PATH_SIZE];
    double start_s;                         /* Unix time; NAN goes by the file, or else by now */
    double sample_rate_hz;                  /* 0 goes by the file */
    char channels[BLOCK_MAX_CHANNELS][128]; /* as for breathctl's --channel */
    size_t channel_count;
    char units[BLOCK_MAX_CHANNELS][128]; /* and these as for its options of the same names */
    size_t unit_count;
    char time_column[128], time_unit[16];
    int date_order; /* enum date_order */
};

struct storage_settings {
    char database[CONFIG_PATH_SIZE];
    int keep_phases_days;  /* single phases, and PAP reports of part of a night */
    int keep_history_days; /* slots, verdicts, nights, tests and alerts */
    int keep_unsent_days;  /* routine messages that no receiver has taken; alerts wait for ever */
};

/* For breathctl join, which empties the code once it is used. */
struct join_settings {
    char ward[RECEIVER_URL_SIZE];
    char code[32];
};

/* Holds no pointers, so it may be copied. */
struct config {
    char path[CONFIG_PATH_SIZE];
    int profile;       /* enum profile_kind */
    char timezone[64]; /* empty for the system's */
    int clock_trust;   /* enum clock_trust */
    char control_socket[108];
    struct identity_settings identity;
    struct storage_settings storage;

    enum source_kind source;
    struct sensor_settings sensor;
    struct replay_settings recording;
    struct simulator_settings simulator;
    struct pap_simulator_settings pap_simulator;
    struct belts_simulator_settings belts_simulator;

    int phase_interval_s; /* 0 keeps every phase */
    struct oxygen_settings oxygen;
    struct pap_settings pap;
    struct belts_settings belts;
    struct slot_settings slots;
    struct trend_settings trend;
    struct use_settings use;
    /* Only what the file gives. `use` and `trend` have these hours and limits, or the defaults. */
    struct prescription prescription;
    struct prescription by_other_keys; /* the parts that are given under use: and trend: */

    struct modbus_settings modbus;
    struct lamp_settings lamp;

    struct receiver_settings receivers[CONFIG_MAX_RECEIVERS];
    int receiver_lines[CONFIG_MAX_RECEIVERS]; /* where each begins, for later checks to name */
    size_t receiver_count;
    struct join_settings join;
};

void config_init(struct config *config);

/*
 * The sensor's channels that the profile reads, in the order of its blocks. Returns how many, or 0
 * with an error that says which are missing.
 */
size_t config_sensor_roles(const struct config *config, enum sensor_role roles[BLOCK_MAX_CHANNELS],
                           struct error *error);

/* The daemon needs samples from somewhere; most of breathctl does not. */
MUST_CHECK bool config_check_source(const struct config *config, struct error *error);
