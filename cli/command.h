/* A subcommand of breathctl. Each is one file that defines one of these. */
#pragma once

#include "base/error.h"

enum status {
    STATUS_OK = 0,
    STATUS_FAILED = 1, /* bad input, or a failure */
    STATUS_USAGE = 2,
};

struct command {
    const char *name;      /* one word, or two: "calibrate belts" */
    const char *arguments; /* as the usage line shows them: "FILE..." */
    const char *summary;
    /* argv holds what follows the name. Unless it returns STATUS_OK, main() prints the error. */
    enum status (*run)(int argc, char **argv, struct error *error);
};

/* For a complaint about the command line: return USAGE(error, "--from is after --to"); */
#define USAGE(error, ...) (error_set(error, __VA_ARGS__), STATUS_USAGE)

static inline enum status status_of(bool succeeded)
{
    return succeeded ? STATUS_OK : STATUS_FAILED;
}

extern const struct command ack_command, backup_command, belts_command, calibrate_belts_command,
    calibrate_venturi_command, doctor_command, export_command, inspect_command, join_command,
    limits_command, listen_command, new_patient_command, outbox_command, oximeter_find_command,
    oximeter_forget_command, oximeter_pair_command, oximetry_command, pap_command,
    public_key_command, rate_command, rebaseline_command, record_command, report_command,
    sensors_command, setup_command, shutter_command, status_command, test_alert_command,
    trend_command, ventilator_command, watch_command;
