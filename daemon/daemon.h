/* One thread runs breathd. After every event comes a tick, in which each part looks for work. */
#pragma once

#include <stdbool.h>

/* Runs until stopped, and returns the exit status. `speed` and `stay` are as in struct replay. */
int daemon_run(const char *config_path, double speed, bool stay);
