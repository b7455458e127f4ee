#include "daemon/recorder.h"

#include <math.h>

#include "base/civil.h"
#include "daemon/daemon.h"
#include "daemon/judge.h"
#include "daemon/post.h"
#include "hal/system_clock.h"
#include "storage/forget.h"

enum {
    SAVE_INTERVAL_S = 20 * MINUTE_S, /* the most hours-of-use counting that a power cut can lose */
    CATCH_UP_S = 31 * DAY_S,         /* a gateway back from a shelf reports no older empty slots */
};

/* A tick spends no longer on what was held, so that a month of it cannot hold up sampling. */
static const double PLACING_S = 0.2;

static bool is_holding(const struct daemon *daemon)
{
    return !daemon->clock.trusted || fault_is_open(daemon, FAULT_PATIENT_CHANGED);
}

static void save_job(struct job *job, const void *phase)
{
    if (phase)
        store_put_phase(job->store, phase);
    store_put_open_slot(job->store, &job->daemon->recorder.open);
}

static void save(struct daemon *daemon, const struct stored_phase *phase)
{
    archive_write(daemon, save_job, phase);
    daemon->recorder.saved_s = daemon->recorder.open.until_s;
}

static struct open_slot slot_after(const struct daemon *daemon, double time_s)
{
    const struct slot_settings *settings = &daemon->config.slots;
    const struct open_slot *open = &daemon->recorder.open;
    struct open_slot next = {.until_s = open->until_s, .phase_due_s = open->phase_due_s};
    next.slot = slot_empty(settings, slot_next(open->slot.id));
    next.slot.start_s = open->slot.end_s; /* they differ if the slots' times were changed */
    if ((double)next.slot.end_s < time_s - CATCH_UP_S)
        next.slot = slot_empty(settings, slot_at(settings, (int64_t)time_s - CATCH_UP_S));
    if (next.slot.end_s < next.slot.start_s)
        next.slot.end_s = next.slot.start_s;
    return next;
}

static void open_slot_at(struct daemon *daemon, double time_s)
{
    const struct slot_settings *settings = &daemon->config.slots;
    daemon->recorder.open =
        (struct open_slot){.slot = slot_empty(settings, slot_at(settings, (int64_t)time_s))};
}

static void close_slots_before(struct daemon *daemon, double time_s)
{
    struct open_slot *open = &daemon->recorder.open;
    while ((double)open->slot.end_s <= time_s) {
        struct open_slot next = slot_after(daemon, time_s);
        judge_slot(daemon, &open->slot, &next);
        *open = next;
    }
}

/* When one is due, the first window with a rate. If a whole interval gives none, one that says why.
 */
static bool is_kept(const struct daemon *daemon, const struct phase *phase, double start_s)
{
    double wait_s = isnan(phase->rate_bpm) ? daemon->config.phase_interval_s : 0;
    return phase->state == THERAPY_IN_USE &&
           start_s + phase->duration_s / 2 >= daemon->recorder.open.phase_due_s + wait_s;
}

static void place_phase(struct daemon *daemon, const struct phase *phase, double start_s)
{
    struct open_slot *open = &daemon->recorder.open;
    open->slot.state_s[phase->state] += phase->duration_s;
    open->until_s = start_s + phase->duration_s;
    if (is_kept(daemon, phase, start_s)) {
        struct stored_phase kept = {(int64_t)start_s, phase->duration_s, phase->rate_bpm,
                                    phase->heart_rate_bpm, phase->quality};
        snprintf(kept.reason, sizeof kept.reason, "%s",
                 phase->reason ? phase_reason_name(phase->reason) : "");
        open->phase_due_s =
            start_s + (isnan(phase->rate_bpm) ? 0 : daemon->config.phase_interval_s);
        save(daemon, &kept);
    } else if (open->until_s - daemon->recorder.saved_s > SAVE_INTERVAL_S) {
        save(daemon, NULL);
    }
}

static void add_to_mean(double *mean, int *count, double value)
{
    if (!isnan(value))
        *mean = (*count)++ ? *mean + (value - *mean) / *count : value;
}

static void place_reading(struct open_slot *open, const struct concentrator_reading *reading)
{
    struct concentrator_reading *sum = &open->slot.concentrator;
    add_to_mean(&sum->purity_percent, &open->purity_readings, reading->purity_percent);
    add_to_mean(&sum->flow_l_min, &open->flow_readings, reading->flow_l_min);
    open->slot.lowest_purity_percent =
        fmin(open->slot.lowest_purity_percent, reading->purity_percent);
    if (!isnan(reading->running_h))
        sum->running_h = reading->running_h;
    if (reading->alarm_bits >= 0)
        sum->alarm_bits = reading->alarm_bits | (sum->alarm_bits > 0 ? sum->alarm_bits : 0);
}

static void report_job(struct job *job, const void *context)
{
    const struct observation *observation = context;
    bool night = observation->kind == OBSERVED_PAP_NIGHT;
    struct pap_report report = observation->report;
    report.start_s = round(clock_wall_at(&job->daemon->clock, report.start_s));
    report.end_s = round(clock_wall_at(&job->daemon->clock, report.end_s));
    store_put_pap_report(job->store, &report, night);
    post_spread(
        job, message_pap_report(&job->sender, &report, night ? PAP_SPAN_NIGHT : PAP_SPAN_INTERVAL));
}

static void place(struct daemon *daemon, const struct observation *observation)
{
    struct open_slot *open = &daemon->recorder.open;
    double time_s = clock_wall_at(&daemon->clock, observation->time_s);
    if (!open->slot.end_s)
        open_slot_at(daemon, time_s);
    if (observation->kind == OBSERVED_PHASE) {
        /* A recording that is played again goes on from where it was stopped. */
        if (time_s + observation->phase.duration_s / 2 < open->until_s ||
            time_s < (double)open->slot.start_s)
            return;
        close_slots_before(daemon, time_s);
        place_phase(daemon, &observation->phase, time_s);
    } else if (observation->kind == OBSERVED_READING) {
        close_slots_before(daemon, time_s - SLOT_GRACE_S);
        place_reading(open, &observation->reading);
    } else if (time_s + SLOT_GRACE_S >= open->until_s) {
        archive_write(daemon, report_job, observation);
    }
}

void recorder_add(struct daemon *daemon, const struct observation *observation)
{
    clock_tick(daemon); /* it may have stepped since the last tick */
    if (is_holding(daemon) || held_count(&daemon->recorder.held) > 0)
        held_add(&daemon->recorder.held, observation);
    else
        place(daemon, observation);
}

void recorder_tick(struct daemon *daemon, double grace_s)
{
    struct recorder *recorder = &daemon->recorder;
    if (is_holding(daemon))
        return;
    double stop_s = system_steady_s() + PLACING_S;
    for (struct observation observation; held_take(&recorder->held, &observation);) {
        place(daemon, &observation);
        if (grace_s > 0 && system_steady_s() > stop_s)
            return;
    }
    double now_s = clock_wall_at(&daemon->clock, clock_steady_s(&daemon->clock));
    if (!recorder->open.slot.end_s) {
        open_slot_at(daemon, now_s);
        save(daemon, NULL);
    }
    close_slots_before(daemon, now_s - grace_s);
}

static void rewind_job(struct job *job, const void *time_s)
{
    store_rewind(job->store, *(const int64_t *)time_s);
    save_job(job, NULL);
}

/* With what it had gathered, if it was closed before its time. */
static void reopen_slot_at(struct daemon *daemon, int64_t time_s)
{
    open_slot_at(daemon, (double)time_s);
    struct slot *slot = &daemon->recorder.open.slot;
    size_t count;
    AUTO(free)
    struct slot *closed = store_slots(daemon->archive.store, slot->id.day, slot->id.day, &count);
    for (size_t i = 0; i < count; i++)
        if (closed[i].id.kind == slot->id.kind)
            *slot = closed[i];
}

/* What is stored lies in the future, so the clock was wrong when it was written. */
static void rewind_to(struct daemon *daemon, int64_t time_s)
{
    struct open_slot *open = &daemon->recorder.open;
    journal_log(EVENT_CLOCK_STEPPED, NULL,
                "The clock was ahead: rates dated after %s are moved to the table misdated.",
                civil_time_text(time_s).text);
    if (time_s < open->slot.start_s)
        reopen_slot_at(daemon, time_s);
    open->until_s = open->phase_due_s = daemon->recorder.saved_s = (double)time_s;
    archive_write(daemon, rewind_job, &time_s);
}

/* By the settings, but a new zone or new slot times cannot take away what it has counted. */
static int64_t end_of(const struct daemon *daemon, const struct open_slot *open)
{
    double end_s = (double)slot_empty(&daemon->config.slots, open->slot.id).end_s;
    if (end_s + SLOT_GRACE_S < open->until_s)
        end_s = open->until_s - 1; /* the next phase may be dated a little early */
    return (int64_t)fmax(end_s, (double)open->slot.start_s);
}

void recorder_resume(struct daemon *daemon)
{
    struct open_slot *open = &daemon->recorder.open;
    if (!open->slot.end_s)
        return;
    double next_s = clock_wall_at(&daemon->clock, fmin(held_oldest_s(&daemon->recorder.held),
                                                       clock_steady_s(&daemon->clock)));
    double recorded_s = fmax(open->until_s, (double)open->slot.start_s);
    if (daemon->clock.trusted && !daemon->clock.is_virtual && recorded_s > next_s + SLOT_GRACE_S)
        rewind_to(daemon, (int64_t)next_s);
    open->slot.end_s = end_of(daemon, open);
}

void recorder_start(struct daemon *daemon)
{
    struct open_slot *open = &daemon->recorder.open;
    if (!store_open_slot(daemon->archive.store, open))
        return;
    open->slot.end_s = end_of(daemon, open);
    daemon->recorder.saved_s = open->until_s;
}

void recorder_stop(struct daemon *daemon)
{
    struct recorder *recorder = &daemon->recorder;
    if (held_count(&recorder->held) > 0)
        recorder_tick(daemon, 0);
    if (held_count(&recorder->held) > 0)
        journal_log(EVENT_DATA_DROPPED, NULL, "%zu measurements that were held back are lost.",
                    held_count(&recorder->held));
    if (recorder->open.slot.end_s)
        save(daemon, NULL);
    recorder_forget(recorder);
}

void recorder_forget(struct recorder *recorder)
{
    held_finish(&recorder->held);
    *recorder = (struct recorder){0};
}
