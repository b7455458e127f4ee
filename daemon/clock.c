#include "daemon/clock.h"

#include <math.h>
#include <string.h>
#include <systemd/sd-id128.h>
#include <time.h>

#include "base/civil.h"
#include "daemon/daemon.h"
#include "hal/timesync.h"

/* Slewing moves both clocks alike, and a leap second moves one by 1 s. More is a step. */
static const double STEP_S = 2;

/* 2026-01-01: before this program was written, so no clock can be right to say less. */
static const double EARLIEST_S = 1767225600;

static double read_s(clockid_t which)
{
    struct timespec time;
    clock_gettime(which, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

double clock_real_steady_s(void)
{
    return read_s(CLOCK_MONOTONIC);
}

double clock_real_wall_s(void)
{
    return read_s(CLOCK_REALTIME);
}

double clock_steady_s(const struct clock *clock)
{
    return clock->is_virtual ? clock->virtual_s : clock_real_steady_s();
}

/* Read again if the process was put to sleep between the two readings. */
static double real_offset_s(void)
{
    for (;;) {
        double before_s = clock_real_steady_s();
        double wall_s = clock_real_wall_s();
        if (clock_real_steady_s() - before_s < STEP_S / 4)
            return wall_s - before_s;
    }
}

static void name_this_boot(char name[SD_ID128_STRING_MAX])
{
    sd_id128_t boot;
    name[0] = '\0';
    if (sd_id128_get_boot(&boot) >= 0)
        sd_id128_to_string(boot, name);
}

static void remember_trust(struct job *job, const void *unused)
{
    (void)unused;
    name_this_boot(job->patient.trusted_boot);
    job->patient.trusted_offset_s = job->daemon->clock.offset_s;
    store_put_patient(job->store, &job->patient);
}

/* Hours without a time server make the kernel doubt a clock that is still good to seconds. */
static bool was_trusted_in_this_boot(struct daemon *daemon)
{
    char boot[SD_ID128_STRING_MAX];
    name_this_boot(boot);
    const struct patient_record *patient = &daemon->archive.patient;
    return boot[0] && strcmp(boot, patient->trusted_boot) == 0 &&
           fabs(patient->trusted_offset_s - daemon->clock.offset_s) < STEP_S;
}

static bool can_be_trusted(struct daemon *daemon)
{
    return clock_real_wall_s() >= EARLIEST_S &&
           (daemon->config.clock_trust == TRUST_ALWAYS || was_trusted_in_this_boot(daemon) ||
            timesync_is_synchronised());
}

void clock_tick(struct daemon *daemon)
{
    struct clock *clock = &daemon->clock;
    if (clock->is_virtual) {
        fault_clear(daemon, FAULT_CLOCK_UNSYNCHRONISED);
        return;
    }
    double offset_s = real_offset_s();
    if (fabs(offset_s - clock->offset_s) >= STEP_S) {
        journal_log(EVENT_CLOCK_STEPPED, NULL, "The clock stepped by %+.0f s, to %s.",
                    offset_s - clock->offset_s, civil_time_text((int64_t)clock_real_wall_s()).text);
        clock->offset_s = offset_s;
        clock->trusted = false;
    }
    if (clock->trusted)
        return;
    if (!can_be_trusted(daemon)) {
        fault_report(daemon, FAULT_CLOCK_UNSYNCHRONISED, "it reads %s",
                     civil_time_text(clock_wall_s(clock)).text);
        return;
    }
    clock->trusted = true;
    fault_clear(daemon, FAULT_CLOCK_UNSYNCHRONISED);
    archive_write(daemon, remember_trust, NULL);
    recorder_resume(daemon);
}

void clock_start(struct daemon *daemon)
{
    struct clock *clock = &daemon->clock;
    clock->is_virtual = daemon->config.source != SOURCE_SENSOR;
    clock->trusted = clock->is_virtual;
    clock->offset_s = clock->is_virtual ? 0 : real_offset_s();
}
