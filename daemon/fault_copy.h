/*
 * While the database is in memory, a restart would forget the faults that receivers have been told
 * of, and nobody would ever clear them. So they are copied to a small database beside the control
 * socket, which is on a RAM disk. It does not outlast a reboot.
 */
#pragma once

#include <limits.h>

#include "patient/patient.h"

struct fault_copy {
    struct patient *patient;
    char path[PATH_MAX];
    bool exists;
    unsigned writes_seen;
};

/* Puts what an earlier run left into the patient's store. Call it before faults_start(). */
void fault_copy_start(struct fault_copy *copy, struct patient *patient, const char *socket_path);

void fault_copy_tick(struct fault_copy *copy, bool store_is_in_memory);
