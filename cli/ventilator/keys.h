/* The settings that keys change while the ventilator runs. */
#pragma once

#include "cli/ventilator/session.h"

/* Options and keys share these, so that neither can set what the other refuses. */
#define INSPIRATION_RANGE .min = 0.1, .max = 1
#define EXPIRATION_RANGE .min = 0.5, .max = 10 /* never less than the wait and the learning */
#define THRESHOLD_RANGE .min = 0.05, .max = 5
#define OXYGEN_RANGE .min = 21, .max = 100
#define LEAK_RANGE .min = 0, .max = 90
#define INFANT_RATE_RANGE .min = 0, .max = 120
#define PIP_RANGE .min = 8, .max = 50

extern const char KEYS_HELP[];
extern const char SIMULATOR_KEYS_HELP[];

/* A key that means nothing is ignored. True if a setting changed. */
bool keys_press(struct session *session, int key);
