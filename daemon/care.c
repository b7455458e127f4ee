#include "daemon/care.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <string.h>

#include "base/text.h"
#include "daemon/daemon.h"
#include "daemon/post.h"
#include "storage/findings.h"
#include "storage/forget.h"
#include "storage/rescue.h"

static void bind_job(struct job *job, const void *unused)
{
    (void)unused;
    text_copy(job->patient.identifier, sizeof job->patient.identifier,
              job->daemon->config.identity.patient_id);
    store_put_patient(job->store, &job->patient);
}

void care_same_patient(struct daemon *daemon)
{
    archive_write(daemon, bind_job, NULL);
    fault_clear(daemon, FAULT_PATIENT_CHANGED);
}

void care_check_patient(struct daemon *daemon)
{
    struct store *store = daemon->archive.store;
    struct patient_record stored = store_patient(store);
    if (stored.identifier[0] &&
        strcmp(stored.identifier, daemon->config.identity.patient_id) != 0 &&
        store_has_measures(store))
        fault_report(daemon, FAULT_PATIENT_CHANGED,
                     "patient.id is not the one that the data belong to");
    else
        care_same_patient(daemon);
}

static bool check_date_and_patient(const struct daemon *daemon, struct error *error)
{
    if (!daemon->clock.trusted)
        return FAIL(error,
                    "the clock is not synchronised, so this cannot be dated; see timedatectl");
    if (fault_is_open(daemon, FAULT_PATIENT_CHANGED))
        return FAIL(error, "the config names another patient; run breathctl new-patient first");
    return true;
}

/* Neither the name nor the note is logged: either may name the patient. */
static void record(struct daemon *daemon, job_fn *work, struct action *action, const char *sentence)
{
    action->time_s = post_sender(daemon, "").now_s;
    archive_write(daemon, work, action);
    journal_log(EVENT_ACTION, FIELDS({"ACTION", action_names[action->kind]}), "%s", sentence);
}

static void acknowledge_job(struct job *job, const void *action)
{
    job->patient.acknowledged_s = job->sender.now_s;
    store_put_patient(job->store, &job->patient);
    store_put_action(job->store, action);
}

bool care_acknowledge(struct daemon *daemon, struct action *action, struct error *error)
{
    if (!daemon->archive.episode_open && !faults_have_alert(daemon) &&
        !store_use_spell(daemon->archive.store).open)
        return FAIL(error, "no alert is open");
    record(daemon, acknowledge_job, action, "The open alerts were acknowledged.");
    fault_clear(daemon, FAULT_DATABASE_DAMAGED); /* it has no other end */
    return true;
}

static void close_open_alerts(struct job *job, enum closure closure)
{
    struct episode episode = store_episode(job->store);
    if (episode.open) {
        post(job, message_episode_closed(&job->sender, &episode, closure));
        episode.open = false;
        store_put_episode(job->store, &episode);
    }
    struct use_spell spell = store_use_spell(job->store);
    if (spell.open) {
        post(job, message_use_closed(&job->sender, &spell, closure));
        spell.open = false;
        store_put_use_spell(job->store, &spell);
    }
}

static void rebaseline_job(struct job *job, const void *action)
{
    close_open_alerts(job, CLOSURE_REBASELINE);
    job->patient.baseline_from_s = job->sender.now_s;
    store_put_patient(job->store, &job->patient);
    store_put_action(job->store, action);
}

bool care_rebaseline(struct daemon *daemon, struct action *action, struct error *error)
{
    if (!check_date_and_patient(daemon, error))
        return false;
    record(daemon, rebaseline_job, action, "The baseline is being learnt again, as was asked.");
    return true;
}

/* The config may already name the next patient, and these messages are about the last. */
static void farewell_job(struct job *job, const void *unused)
{
    (void)unused;
    struct identity_settings leaving = *job->sender.identity;
    if (strcmp(leaving.patient_id, job->patient.identifier) != 0) {
        text_copy(leaving.patient_id, sizeof leaving.patient_id, job->patient.identifier);
        leaving.patient_label[0] = '\0';
    }
    struct job as_leaving = *job;
    as_leaving.sender.identity = &leaving;
    close_open_alerts(&as_leaving, CLOSURE_NEW_PATIENT);
}

static void erase_job(struct job *job, const void *action)
{
    store_erase(job->store);
    store_ensure_patient(job->store);
    struct patient_record next = store_patient(job->store);
    text_copy(next.trusted_boot, sizeof next.trusted_boot, job->patient.trusted_boot);
    next.trusted_offset_s = job->patient.trusted_offset_s;
    store_put_patient(job->store, &next);
    store_put_action(job->store, action);
}

static bool check_all_can_be_erased(const struct daemon *daemon, struct error *error)
{
    if (daemon->archive.in_memory)
        return FAIL(error, "the disk takes no writes, so nothing can be erased; mend that first");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s" STORE_ASIDE_MARK "*", daemon->config.storage.database);
    CLEANUP(globfree) glob_t found = {0};
    if (glob(pattern, 0, NULL, &found) == 0)
        return FAIL(error, "%s holds the last patient's data too; move %s off the gateway first",
                    found.gl_pathv[0], pattern);
    return true;
}

bool care_take_leave(struct daemon *daemon, bool keep_identity, struct error *error)
{
    const char *last = daemon->archive.patient.identifier;
    if (!keep_identity && last[0] && strcmp(last, daemon->config.identity.patient_id) == 0 &&
        store_has_measures(daemon->archive.store))
        return FAIL(error,
                    "the config still names the last patient; change or remove patient.id and "
                    "reload breathd first, or add --keep-identity");
    if (!check_all_can_be_erased(daemon, error))
        return false;
    if (daemon->archive.episode_open || store_use_spell(daemon->archive.store).open)
        archive_write(daemon, farewell_job, NULL);
    return true;
}

bool care_erase(struct daemon *daemon, struct action *action, struct error *error)
{
    int undelivered = outbox_backlog(daemon->archive.store, "").alerts;
    if (undelivered > 0)
        journal_log(EVENT_DATA_DROPPED, NULL, "%d undelivered alerts were discarded, as was asked.",
                    undelivered);
    if (unlink(daemon->config.belts.calibration_file) != 0 && errno != ENOENT)
        return FAIL(error, "%s: cannot be erased: %m", daemon->config.belts.calibration_file);
    if (!daemon->clock.is_virtual)
        sampler_stop(
            daemon); /* its monitor holds the last patient's night; the tick starts another */
    recorder_forget(&daemon->recorder);
    daemon->status = (struct status){.started_s = daemon->status.started_s};
    record(daemon, erase_job, action, "All data were erased for a new patient.");
    care_same_patient(daemon);
    return store_scrub(daemon->archive.store, error) ||
           FAIL_AT(error, "erased, but not yet overwritten; run it again");
}

static void shutter_job(struct job *job, const void *context)
{
    const struct shutter_test *test = context;
    size_t count;
    AUTO(free)
    struct shutter_test *earlier = store_shutter_tests(job->store, 0, test->time_s, &count);
    store_put_shutter_test(job->store, test);
    post(job, message_shutter_test(&job->sender, test, earlier, count));
}

bool care_shutter_test(struct daemon *daemon, struct shutter_test *test, struct error *error)
{
    if (!check_date_and_patient(daemon, error))
        return false;
    /* Its time is its key, so it comes after any other of the same second. */
    size_t count;
    test->time_s = clock_wall_s(&daemon->clock);
    AUTO(free)
    struct shutter_test *later =
        store_shutter_tests(daemon->archive.store, test->time_s, INT64_MAX, &count);
    for (size_t i = 0; i < count && later[i].time_s == test->time_s; i++)
        test->time_s++;
    archive_write(daemon, shutter_job, test);
    return true;
}
