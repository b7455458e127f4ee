/* One patient who lives through a course of rates, and what the nurse is told of it. */
#pragma once

#include "base/random.h"
#include "model/status.h"
#include "tests/support/patient_rig.h"

extern struct patient_rig *gateway;
extern struct random chance;
extern size_t messages_before; /* the course under test */

double now_s(void);

void begin_course(void);

/* Phases of 30 s that vary as a person's do, of which a share have a rate. */
void breathe_rated(double hours, double rate_bpm, double rated_share);

void breathe(double hours, double rate_bpm);

/* In phases of an hour, to be quick. A rate of NAN is time with the machine off. */
void pass(double hours, double rate_bpm);

enum status_code status(void);

/* Each test is a process of its own, and so starts from a copy of these days. */
void live_17_stable_days(void);

void stop(void);

void start_anew(void);

void be_stable_until(double hour);

double time_of(const json_t *message);

bool says_stable(const json_t *message);

/* Of the course's messages whose type starts with some text. */
struct told {
    int count, stable;
    double first_h, last_stable_h; /* from the start of the course, or NAN */
    char sentence[512];            /* of the first */
};

struct told told(const char *type);
