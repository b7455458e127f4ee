#include "daemon/clock.h"

#include <math.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/civil.h"
#include "base/text.h"
#include "daemon/journal.h"
#include "hal/system_clock.h"

/* Slewing moves both clocks alike, and a leap second moves one by 1 s. More is a step. */
static const double STEP_S = 2;

/* 2026-01-01: before this program was written, so no clock can be right to say less. */
static const double EARLIEST_S = 1767225600;

/* No good clock drifts this far, so one time server or the other is wrong. */
static const double LEAP_S = 15 * MINUTE_S;
static const double PROBATION_S = HOUR_S; /* a time service asks again within 35 minutes */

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

static void remember_trust(struct transaction *work, const void *unused)
{
    (void)unused;
    text_copy(work->record.trusted_boot, sizeof work->record.trusted_boot,
              work->patient->now.boot_id);
    work->record.trusted_offset_s = work->patient->now.offset_s;
}

/* How far the clock has stepped since it was last trusted in this boot. NAN if it never was. */
static double departure_s(const struct patient *patient)
{
    bool same_boot = strcmp(patient->now.boot_id, patient->record.trusted_boot) == 0;
    return same_boot ? fabs(patient->record.trusted_offset_s - patient->now.offset_s) : NAN;
}

/* A clock that starts behind the record more likely has a flat battery than the right time. */
static bool started_behind_the_record(const struct clock *clock)
{
    const struct patient *patient = clock->recorder->patient;
    return !clock->stepped &&
           patient_wall_s(patient, clock->set_s) < patient->open.until_s - SLOT_GRACE_S;
}

static bool can_be_trusted(const struct clock *clock)
{
    double moved_s = departure_s(clock->recorder->patient);
    if (system_wall_s() < EARLIEST_S)
        return false;
    if (moved_s < STEP_S)
        return true; /* hours with no server make the kernel doubt a clock that is still good */
    if (clock->config->clock_trust == TRUST_ALWAYS)
        return !started_behind_the_record(clock) || system_clock_is_synchronised();
    if (moved_s > LEAP_S && system_steady_s() - clock->set_s < PROBATION_S)
        return false;
    return system_clock_is_synchronised();
}

static bool notice_step(struct clock *clock)
{
    struct patient_time *now = &clock->recorder->patient->now;
    double offset_s = real_offset_s();
    if (fabs(offset_s - now->offset_s) < STEP_S)
        return false;
    journal_log(EVENT_CLOCK_STEPPED, NULL, "The clock stepped by %+.0f s, to %s.",
                offset_s - now->offset_s, civil_time_text((int64_t)system_wall_s()).text);
    now->steady_s = system_steady_s();
    now->offset_s = offset_s;
    now->trusted = false;
    clock->stepped = true;
    clock->set_s = now->steady_s;
    return true;
}

void clock_tick(struct clock *clock)
{
    struct patient *patient = clock->recorder->patient;
    if (patient->settings.is_replay) {
        fault_clear(clock->recorder->patient, FAULT_CLOCK_UNSYNCHRONISED);
        return;
    }
    patient->now.steady_s = system_steady_s();
    notice_step(clock);
    if (patient->now.trusted)
        return;
    if (!can_be_trusted(clock)) {
        fault_report(clock->recorder->patient, FAULT_CLOCK_UNSYNCHRONISED, "it reads %s",
                     civil_time_text((int64_t)system_wall_s()).text);
        return;
    }
    if (notice_step(clock)) /* the step that synchronised it came just now */
        return;
    patient->now.trusted = true;
    fault_clear(clock->recorder->patient, FAULT_CLOCK_UNSYNCHRONISED);
    patient_write(patient, remember_trust, NULL);
    recorder_resume(clock->recorder);
}

void clock_start(struct clock *clock)
{
    struct patient *patient = clock->recorder->patient;
    bool is_replay = patient->settings.is_replay;
    patient->now =
        (struct patient_time){system_steady_s(), is_replay ? 0 : real_offset_s(), is_replay};
    clock->set_s = patient->now.steady_s;
    /* Without the kernel's id, each run of the daemon counts as a boot of its own. */
    sd_id128_t boot;
    if (sd_id128_get_boot(&boot) >= 0 || sd_id128_randomize(&boot) >= 0)
        sd_id128_to_string(boot, patient->now.boot_id);
}
