#include "daemon/archive.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/file.h>

#include "base/civil.h"
#include "daemon/daemon.h"
#include "daemon/post.h"
#include "hal/system_clock.h"
#include "storage/findings.h"
#include "storage/open.h"
#include "storage/rescue.h"

static const double LOOK_AT_DISK_S = 2; /* looking writes nothing */
static const double RETRY_DISK_S = 300; /* a failed copy wears the card */

enum {
    MAX_ATTEMPTS = 4 /* as it is; salvaged; without findings; in memory */
};

static const char *path_of(const struct daemon *daemon)
{
    return daemon->config.storage.database;
}

static void replace_store(struct archive *archive, struct store *store, bool in_memory)
{
    store_close(archive->store);
    archive->store = store;
    archive->in_memory = in_memory;
    archive->writes++;
}

/* Takes over a copy in memory, and is false if that is NULL. */
static bool go_on_in(struct daemon *daemon, struct store *copy, const struct error *cause)
{
    if (!copy)
        return false;
    replace_store(&daemon->archive, copy, true);
    daemon->archive.retry_s = system_steady_s() + LOOK_AT_DISK_S;
    fault_report(daemon, FAULT_DISK_UNWRITABLE, "%s", cause->text);
    return true;
}

static bool set_aside(struct daemon *daemon, const struct error *cause, char aside[PATH_MAX],
                      struct error *error)
{
    bool moved = store_set_aside(path_of(daemon), (int64_t)system_wall_s(), aside, PATH_MAX, error);
    fault_report(daemon, FAULT_DATABASE_DAMAGED, "%s, and it is kept as %s", cause->text,
                 moved ? aside : path_of(daemon));
    return moved;
}

/* A receiver knows a repeat by its id, so a message too many is better than one too few. */
static void salvage(struct daemon *daemon, const char *damaged_path)
{
    const struct config *config = &daemon->config;
    if (store_salvage(daemon->archive.store, damaged_path, daemon->archive.damages == 1))
        return;
    for (size_t i = 0; i < config->receiver_count; i++)
        for (enum topic topic = 0; topic < TOPICS; topic++)
            if (config->receivers[i].topics[topic])
                outbox_queue_again(daemon->archive.store, config->receivers[i].name,
                                   topic_names[topic]);
}

/*
 * Damage that comes straight back was salvaged along with the rest, so the second new database gets
 * no findings. After that the card is at fault, and more files would only fill it.
 */
static bool start_afresh(struct daemon *daemon, const struct error *cause, struct error *error)
{
    struct archive *archive = &daemon->archive;
    double now_s = system_steady_s();
    archive->damages = now_s - archive->damaged_s < DAY_S ? archive->damages + 1 : 1;
    archive->damaged_s = now_s;
    replace_store(archive, NULL, false);
    if (archive->damages > 2) {
        bool moved = go_on_in(daemon, store_open_in_memory("", error), cause);
        archive->retry_s = now_s + DAY_S;
        return moved;
    }
    char aside[PATH_MAX];
    struct error failure;
    bool moved = set_aside(daemon, cause, aside, &failure);
    if ((!moved || store_open(&daemon->archive.store, path_of(daemon), &failure) != STORE_OK) &&
        !go_on_in(daemon, store_open_in_memory("", error), &failure))
        return false;
    salvage(daemon, moved ? aside : path_of(daemon));
    return true;
}

/* There is a store afterwards, whatever happens. */
static void recover(struct daemon *daemon, enum store_result result, const struct error *cause)
{
    struct error error;
    if (result == STORE_UNWRITABLE && !daemon->archive.in_memory &&
        go_on_in(daemon, store_copy_to_memory(daemon->archive.store, &error), cause))
        return;
    if (!start_afresh(daemon, cause, &error)) {
        journal_log(EVENT_CANNOT_START, NULL, "Cannot go on without a database: %s.", error.text);
        exit(EXIT_FAILURE);
    }
}

static enum store_result attempt(struct daemon *daemon, job_fn *work, const void *context,
                                 struct error *error)
{
    struct store *store = daemon->archive.store;
    json_auto_t *alerts = json_array();
    store_begin(store);
    store_ensure_patient(store);
    struct job job = {daemon, store, store_patient(store), .alerts = alerts};
    job.sender = post_sender(daemon, job.patient.epoch);
    work(&job, context);
    struct patient_record patient = store_patient(store);
    bool episode_open = store_episode(store).open;
    enum store_result result = store_commit(store, error);
    if (result == STORE_OK) {
        daemon->archive.patient = patient;
        daemon->archive.episode_open = episode_open;
        daemon->archive.writes++;
        post_announce(alerts);
    }
    return result;
}

void archive_write(struct daemon *daemon, job_fn *work, const void *context)
{
    struct error error;
    for (int attempts = 1; attempts <= MAX_ATTEMPTS; attempts++) {
        enum store_result result = attempt(daemon, work, context, &error);
        if (result == STORE_OK)
            return;
        if (result == STORE_INVALID)
            break;
        recover(daemon, result, &error);
    }
    journal_log(EVENT_DATA_DROPPED, NULL, "A record could not be stored: %s.", error.text);
}

static void return_to_disk(struct daemon *daemon)
{
    struct archive *archive = &daemon->archive;
    archive->retry_s = system_steady_s() + LOOK_AT_DISK_S;
    if (!store_has_room(archive->store, path_of(daemon)))
        return;
    struct store *file = NULL;
    struct error cause;
    struct error error;
    char aside[PATH_MAX];
    enum store_result result = store_write_back(&file, archive->store, path_of(daemon), &cause);
    if (result == STORE_DAMAGED && set_aside(daemon, &cause, aside, &error))
        result = store_write_back(&file, archive->store, path_of(daemon), &cause);
    if (result == STORE_OK)
        replace_store(archive, file, false);
    else
        archive->retry_s = system_steady_s() + RETRY_DISK_S;
}

void archive_tick(struct daemon *daemon)
{
    struct archive *archive = &daemon->archive;
    struct error cause;
    enum store_result result = store_failure(archive->store, &cause);
    if (result != STORE_OK)
        recover(daemon, result, &cause);
    if (archive->in_memory && system_steady_s() >= archive->retry_s)
        return_to_disk(daemon);
    if (!archive->in_memory)
        fault_clear(daemon, FAULT_DISK_UNWRITABLE);
}

/* Where the lock cannot be made, neither can the database be written. */
static bool lock(struct daemon *daemon, struct error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.lock", path_of(daemon));
    daemon->archive.lock_fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
    if (daemon->archive.lock_fd < 0 && errno == ENOENT)
        return FAIL(error, "%s: its folder does not exist; make it, or set storage.database",
                    path_of(daemon));
    if (daemon->archive.lock_fd >= 0 && flock(daemon->archive.lock_fd, LOCK_EX | LOCK_NB) != 0)
        return FAIL(error, "%s: another breathd is using it", path_of(daemon));
    return true;
}

enum store_result archive_open(struct daemon *daemon, struct error *error)
{
    if (!lock(daemon, error))
        return STORE_UNWRITABLE;
    enum store_result result = store_open(&daemon->archive.store, path_of(daemon), error);
    struct error cause = *error;
    if ((result == STORE_DAMAGED && start_afresh(daemon, &cause, error)) ||
        (result == STORE_UNWRITABLE &&
         go_on_in(daemon, store_open_in_memory(path_of(daemon), error), &cause)))
        result = STORE_OK;
    return result;
}

void archive_close(struct daemon *daemon)
{
    struct archive *archive = &daemon->archive;
    if (archive->in_memory)
        return_to_disk(daemon);
    if (archive->in_memory)
        journal_log(EVENT_DATA_DROPPED, NULL,
                    "The disk still takes nothing, so what was measured since it failed is lost.");
    replace_store(archive, NULL, false);
    close_auto(&archive->lock_fd);
}
