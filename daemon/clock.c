#include "daemon/clock.h"

#include <math.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/civil.h"
#include "daemon/daemon.h"
#include "hal/system_clock.h"

/* Slewing moves both clocks alike, and a leap second moves one by 1 s. More is a step. */
static const double STEP_S = 2;

/* 2026-01-01: before this program was written, so no clock can be right to say less. */
static const double EARLIEST_S = 1767225600;

/* No good clock drifts this far, so one time server or the other is wrong. */
static const double LEAP_S = 15 * MINUTE_S;
static const double PROBATION_S = HOUR_S; /* a time service asks again within 35 minutes */

double clock_steady_s(const struct clock *clock)
{
    return clock->is_virtual ? clock->virtual_s : system_steady_s();
}

/* Read again if the process was put to sleep between the two readings. */
static double real_offset_s(void)
{
    for (;;) {
        double before_s = system_steady_s();
        double wall_s = system_wall_s();
        if (system_steady_s() - before_s < STEP_S / 4)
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

/* How far the clock has stepped since it was last trusted in this boot. NAN if it never was. */
static double departure_s(const struct daemon *daemon)
{
    char boot[SD_ID128_STRING_MAX];
    name_this_boot(boot);
    const struct patient_record *patient = &daemon->archive.patient;
    bool same_boot = boot[0] && strcmp(boot, patient->trusted_boot) == 0;
    return same_boot ? fabs(patient->trusted_offset_s - daemon->clock.offset_s) : NAN;
}

/* A flat battery must not pass for proof that the whole record lies in the future. */
static bool started_behind_the_record(const struct daemon *daemon)
{
    return !daemon->clock.stepped && clock_wall_at(&daemon->clock, daemon->clock.set_s) <
                                         daemon->recorder.open.until_s - SLOT_GRACE_S;
}

static bool can_be_trusted(const struct daemon *daemon)
{
    double moved_s = departure_s(daemon);
    if (system_wall_s() < EARLIEST_S)
        return false;
    if (moved_s <
        STEP_S) /* hours with no server make the kernel doubt a clock that is still good */
        return true;
    if (daemon->config.clock_trust == TRUST_ALWAYS)
        return !started_behind_the_record(daemon) || system_clock_is_synchronised();
    if (moved_s > LEAP_S && system_steady_s() - daemon->clock.set_s < PROBATION_S)
        return false;
    return system_clock_is_synchronised();
}

static bool notice_step(struct clock *clock)
{
    double offset_s = real_offset_s();
    if (fabs(offset_s - clock->offset_s) < STEP_S)
        return false;
    journal_log(EVENT_CLOCK_STEPPED, NULL, "The clock stepped by %+.0f s, to %s.",
                offset_s - clock->offset_s, civil_time_text((int64_t)system_wall_s()).text);
    *clock = (struct clock){.stepped = true, .offset_s = offset_s, .set_s = system_steady_s()};
    return true;
}

void clock_tick(struct daemon *daemon)
{
    struct clock *clock = &daemon->clock;
    if (clock->is_virtual) {
        fault_clear(daemon, FAULT_CLOCK_UNSYNCHRONISED);
        return;
    }
    notice_step(clock);
    if (clock->trusted)
        return;
    if (!can_be_trusted(daemon)) {
        fault_report(daemon, FAULT_CLOCK_UNSYNCHRONISED, "it reads %s",
                     civil_time_text(clock_wall_s(clock)).text);
        return;
    }
    if (notice_step(clock)) /* the step that synchronised it came just now */
        return;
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
    clock->set_s = system_steady_s();
}
