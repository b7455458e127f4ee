#include "daemon/database.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <sys/file.h>

#include "base/civil.h"
#include "daemon/journal.h"
#include "hal/system_clock.h"
#include "patient/notices.h"
#include "storage/aside.h"
#include "storage/open.h"
#include "storage/outbox.h"
#include "storage/rescue.h"

static const double LOOK_AT_DISK_S = 2; /* looking writes nothing */
static const double RETRY_DISK_S = 300; /* a failed copy wears the card */

static void replace_store(struct database *database, struct store *store, bool in_memory)
{
    store_close(database->patient->store);
    database->patient->store = store;
    database->in_memory = in_memory;
    database->patient->writes++;
}

/* Takes over a copy in memory, and is false if that is NULL. */
static bool go_on_in(struct database *database, struct store *copy, const struct error *cause)
{
    if (!copy)
        return false;
    replace_store(database, copy, true);
    database->retry_s = system_steady_s() + LOOK_AT_DISK_S;
    fault_report(database->patient, FAULT_DISK_UNWRITABLE, "%s", cause->text);
    return true;
}

static bool set_aside(struct database *database, const struct error *cause, char aside[PATH_MAX],
                      struct error *error)
{
    bool moved = database->salvaging =
        aside_begin(database->path, (int64_t)system_wall_s(), aside, error);
    fault_report(database->patient, FAULT_DATABASE_DAMAGED, "%s, and it is kept as %s", cause->text,
                 moved ? aside : database->path);
    return moved;
}

/* A receiver knows a repeat by its id, so a message too many is better than one too few. */
static void salvage(struct database *database, const char *damaged_path)
{
    const struct patient_settings *settings = &database->patient->settings;
    bool queues_whole =
        store_salvage(database->patient->store, damaged_path, database->damages <= 1);
    notices_restore(database->patient);
    if (queues_whole)
        return;
    for (size_t i = 0; i < settings->receiver_count; i++)
        for (enum topic topic = 0; topic < TOPICS; topic++)
            if (settings->receivers[i].topics[topic])
                outbox_queue_again(database->patient->store, settings->receivers[i].name,
                                   topic_names[topic]);
}

/*
 * Damage that comes straight back was salvaged along with the rest, so the second new database gets
 * no findings. After that the card is at fault, and more files would only fill it.
 */
static bool start_afresh(struct database *database, const struct error *cause, struct error *error)
{
    double now_s = system_steady_s();
    database->damages = now_s - database->damaged_s < DAY_S ? database->damages + 1 : 1;
    database->damaged_s = now_s;
    replace_store(database, NULL, false);
    if (database->damages > 2) {
        bool moved = go_on_in(database, store_open_in_memory("", error), cause);
        database->retry_s = now_s + DAY_S;
        if (moved)
            notices_restore(database->patient);
        return moved;
    }
    char aside[PATH_MAX];
    struct error failure;
    bool moved = set_aside(database, cause, aside, &failure);
    if ((!moved || store_open(&database->patient->store, database->path, &failure) != STORE_OK) &&
        !go_on_in(database, store_open_in_memory("", error), &failure))
        return false;
    salvage(database, moved ? aside : database->path);
    return true;
}

/* There is a store afterwards, whatever happens. */
static void recover(void *context, enum store_result result, const struct error *cause)
{
    struct database *database = context;
    struct error error;
    if (result == STORE_UNWRITABLE && !database->in_memory &&
        go_on_in(database, store_copy_to_memory(database->patient->store, &error), cause))
        return;
    if (!start_afresh(database, cause, &error)) {
        journal_log_events(&database->patient->events);
        journal_log(EVENT_CANNOT_START, NULL, "Cannot go on without a database: %s.", error.text);
        exit(EXIT_FAILURE);
    }
}

static void return_to_disk(struct database *database)
{
    database->retry_s = system_steady_s() + LOOK_AT_DISK_S;
    if (!store_has_room(database->patient->store, database->path))
        return;
    struct store *file = NULL;
    struct error cause;
    struct error error;
    char aside[PATH_MAX];
    enum store_result result =
        store_write_back(&file, database->patient->store, database->path, &cause);
    if (result == STORE_DAMAGED && set_aside(database, &cause, aside, &error))
        result = store_write_back(&file, database->patient->store, database->path, &cause);
    if (result == STORE_OK)
        replace_store(database, file, false);
    else
        database->retry_s = system_steady_s() + RETRY_DISK_S;
}

void database_tick(struct database *database)
{
    struct error cause;
    enum store_result result = store_failure(database->patient->store, &cause);
    if (result != STORE_OK)
        recover(database, result, &cause);
    if (database->in_memory && system_steady_s() >= database->retry_s)
        return_to_disk(database);
    if (database->in_memory)
        return;
    fault_clear(database->patient, FAULT_DISK_UNWRITABLE);
    if (database->salvaging && database->patient->notices.of[FAULT_DATABASE_DAMAGED].open) {
        aside_finish(database->path);
        database->salvaging = false;
    }
}

/* Where the lock cannot be made, neither can the database be written. */
static bool lock(struct database *database, struct error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.lock", database->path);
    database->lock_fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
    if (database->lock_fd < 0 && errno == ENOENT)
        return FAIL(error, "%s: its folder does not exist; make it, or set storage.database",
                    database->path);
    if (database->lock_fd >= 0 && flock(database->lock_fd, LOCK_EX | LOCK_NB) != 0)
        return FAIL(error, "%s: another breathd is using it", database->path);
    return true;
}

/* A salvage is one transaction and comes before any other, so a store with no patient lacks it. */
static void resume_salvage(struct database *database, const char *aside)
{
    fault_report(database->patient, FAULT_DATABASE_DAMAGED,
                 "breathd was stopped while it saved the rows of %s, which is kept", aside);
    if (!store_patient(database->patient->store).id_seed[0])
        salvage(database, aside);
}

enum store_result database_open(struct database *database, struct error *error)
{
    database->patient->recover = recover;
    database->patient->context = database;
    if (!lock(database, error))
        return STORE_UNWRITABLE;
    char aside[PATH_MAX];
    bool was_salvaging = database->salvaging = aside_resume(database->path, aside);
    enum store_result result = store_open(&database->patient->store, database->path, error);
    struct error cause = *error;
    if ((result == STORE_DAMAGED && start_afresh(database, &cause, error)) ||
        (result == STORE_UNWRITABLE &&
         go_on_in(database, store_open_in_memory(database->path, error), &cause)))
        result = STORE_OK;
    if (result == STORE_OK && was_salvaging)
        resume_salvage(database, aside);
    return result;
}

void database_close(struct database *database)
{
    if (database->in_memory)
        return_to_disk(database);
    if (database->in_memory)
        journal_log(EVENT_DATA_DROPPED, NULL,
                    "The disk still takes nothing, so what was measured since it failed is lost.");
    replace_store(database, NULL, false);
    close_auto(&database->lock_fd);
}

bool database_check_erasable(const struct database *database, struct error *error)
{
    if (database->in_memory)
        return FAIL(error, "the disk takes no writes, so nothing can be erased; mend that first");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s" ASIDE_MARK "*", database->path);
    CLEANUP(globfree) glob_t found = {0};
    if (glob(pattern, 0, NULL, &found) == 0)
        return FAIL(error, "%s holds the last patient's data too; move %s off the gateway first",
                    found.gl_pathv[0], pattern);
    return true;
}
