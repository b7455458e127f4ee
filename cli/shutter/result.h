/* A shutter test's result, as people and programs read it. */
#pragma once

#include "base/records.h"
#include "cli/shutter/trials.h"
#include "cli/table.h"

enum {
    MAX_EARLIER_TESTS = 10
};

struct shutter_result {
    const struct shutter_trials *trials;
    struct shutter_test test;
    struct shutter_test earlier[MAX_EARLIER_TESTS]; /* the patient's, newest first */
    size_t earlier_count;
    bool saved;
};

void shutter_result_print(const struct shutter_result *result, enum format format);
