#include "daemon/left_record.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "patient/setups.h"
#include "uplink/message/setup.h"

void left_record_tick(struct patient *patient, const char *database)
{
    if (patient->settings.is_replay || fault_is_open(patient, FAULT_PATIENT_CHANGED))
        return;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s" LEFT_RECORD_SUFFIX, database);
    CLEANUP(close_auto) int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    /* Setup may have removed or replaced it between the opening and the lock. */
    if (fd < 0 || flock(fd, LOCK_EX | LOCK_NB) != 0 || fstat(fd, &status) != 0 ||
        status.st_nlink == 0 || unlink(path) != 0)
        return;
    json_auto_t *json = json_loadfd(fd, 0, NULL);
    struct setup_record record;
    struct error error;
    if (!setup_record_from_json(&record, json, &error) || !setups_add(patient, &record, &error))
        events_add(&patient->events, EVENT_DATA_DROPPED, NULL,
                   "The record of an interrupted setup is lost: %s.", error.text);
}
