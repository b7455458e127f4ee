/* A patient's record on a database in memory, with the daemon's defaults and a virtual clock. */
#pragma once

#include "config/config.h"
#include "patient/recorder.h"

/* It points into itself, so do not copy it. Time starts at 00:00 UTC on 1 January 2026. */
struct patient_rig {
    struct config config; /* the patient's settings point into it */
    struct patient patient;
    struct recorder recorder;
    double true_offset_s; /* the true time minus the steady clock */
    double phase_s;       /* the length of the phases that it makes; a test may change it */
};

/* It has one receiver, of every topic. `yaml` holds further lines of the config, or is empty. */
MUST_CHECK struct patient_rig *patient_rig_new(const char *yaml);
void patient_rig_free(struct patient_rig *rig);
DEFINE_AUTO(struct patient_rig *, patient_rig_free)

/* Lets time pass in one state. The rate may be NAN. */
void patient_rig_live(struct patient_rig *rig, double hours, enum therapy_state state,
                      double rate_bpm);

/* Whole days of use at one rate. */
void patient_rig_breathe(struct patient_rig *rig, double days, double rate_bpm);

/* Stops as the daemon does, and starts again after some hours with only the database. */
void patient_rig_restart(struct patient_rig *rig, double off_hours);

/* A power cut: what was not saved is lost, and after it the clock reads 1970 and is not trusted. */
void patient_rig_cut_power(struct patient_rig *rig, double off_hours);

/* The time server answers. */
void patient_rig_set_clock(struct patient_rig *rig);

/* A new array of the queued messages whose type starts with this, oldest first. */
MUST_CHECK json_t *patient_rig_messages(struct patient_rig *rig, const char *type);
