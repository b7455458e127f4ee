/* doctor's checks of the gateway itself, and of its way to the receivers. */
#include <errno.h>
#include <glob.h>
#include <libgen.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "cli/client.h"
#include "cli/doctor/checklist.h"
#include "hal/system_clock.h"
#include "storage/open.h"
#include "storage/outbox.h"
#include "uplink/http/check.h"

static const double MIB = 1024 * 1024;

/* Room for the database to grow for years, and for the journal. */
static const double LOW_SPACE_MIB = 50;

void check_patient(struct checklist *checklist)
{
    if (checklist->config->identity.patient_id[0])
        checklist_note(checklist, "patient", GRADE_OK, NULL, "The config has their identifier.");
    else
        checklist_note(checklist, "patient", GRADE_WARNING, "Set patient.id in the config.",
                       "There is no identifier, so a receiver cannot tell whose alert it has.");
}

static bool is_running(const char *program)
{
    CLEANUP(globfree) glob_t found = {0};
    glob("/proc/[0-9]*/comm", GLOB_NOSORT, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char name[32] = "";
        AUTO(fclose) FILE *file = fopen(found.gl_pathv[i], "re");
        if (file && fscanf(file, "%31s", name) == 1 && strcmp(name, program) == 0)
            return true;
    }
    return false;
}

static void check_time_service(struct checklist *checklist)
{
    if (is_running("ntpd"))
        checklist_note(checklist, "ntpsec", GRADE_WARNING,
                       "Replace it: apt install systemd-timesyncd.",
                       "It calls the clock synchronised before it has reached a server. breathd "
                       "sees through version 1.2.2, but timedatectl does not.");
}

void check_clock(struct checklist *checklist)
{
    check_time_service(checklist);
    if (checklist_faults(checklist, "clock", FAULTS("clock_unsynchronised")))
        return;
    struct civil_text now = civil_time_text(time(NULL));
    if (system_clock_is_synchronised())
        checklist_note(checklist, "clock", GRADE_OK, NULL,
                       "It is synchronised: %s. Slots go by this local time.", now.text);
    else if (checklist->config->clock_trust == TRUST_ALWAYS)
        checklist_note(checklist, "clock", GRADE_WARNING, "Compare it with your watch.",
                       "It is not synchronised, but trusted as the config says: %s.", now.text);
    else
        checklist_note(checklist, "clock", checklist->status ? GRADE_WARNING : GRADE_FAILED,
                       "Check the network, and run timedatectl set-ntp true.",
                       "It is not synchronised: %s.", now.text);
}

/* The kind of file system, if it keeps what is written in memory only; or NULL. */
static const char *memory_file_system(const char *folder)
{
    struct statfs disk;
    if (statfs(folder, &disk) != 0)
        return NULL;
    uint32_t type = (uint32_t)disk.f_type;
    if (type == OVERLAYFS_SUPER_MAGIC)
        return "an overlay";
    return type == TMPFS_MAGIC ? "a tmpfs" : type == RAMFS_MAGIC ? "a ramfs" : NULL;
}

void check_disk(struct checklist *checklist)
{
    if (checklist_faults(checklist, "disk", FAULTS("disk_unwritable")))
        return;
    char path[CONFIG_PATH_SIZE];
    text_copy(path, sizeof path, checklist->config->storage.database);
    const char *folder = dirname(path);
    struct statvfs disk;
    if (statvfs(folder, &disk) != 0) {
        checklist_note(checklist, "disk", GRADE_FAILED, "Make the folder, or set storage.database.",
                       "%s: %m.", folder);
        return;
    }
    double free_mib = (double)disk.f_bavail * (double)disk.f_frsize / MIB;
    if (disk.f_flag & ST_RDONLY)
        checklist_note(checklist, "disk", GRADE_FAILED, "See dmesg for why, and remount it.",
                       "%s is read-only.", folder);
    else if (memory_file_system(folder))
        checklist_note(checklist, "disk",
                       checklist->config->source > SOURCE_SENSOR ? GRADE_WARNING : GRADE_FAILED,
                       "Mount a writable partition there.",
                       "%s is on %s, so a reboot would wipe the baseline and undelivered alerts.",
                       folder, memory_file_system(folder));
    else if (free_mib < LOW_SPACE_MIB)
        checklist_note(checklist, "disk", GRADE_WARNING,
                       "Free some, as with journalctl --vacuum-size=20M.",
                       "Only %.1f MiB are free in %s.", free_mib, folder);
    else
        checklist_note(checklist, "disk", GRADE_OK, NULL, "%.0f MiB are free in %s.", free_mib,
                       folder);
}

/* journald has a folder there, named by the machine's id, for as long as it writes to it. */
static bool has_journal(const char *parent)
{
    char pattern[64];
    snprintf(pattern, sizeof pattern, "%s/%s", parent, "????????????????????????????????");
    CLEANUP(globfree) glob_t found = {0};
    return glob(pattern, GLOB_NOSORT, NULL, &found) == 0;
}

void check_journal(struct checklist *checklist)
{
    static const char on_disk[] = "/var/log/journal";
    if (has_journal("/run/log/journal"))
        checklist_note(checklist, "journal", GRADE_WARNING,
                       "The last Storage= in systemd-analyze cat-config systemd/journald.conf must "
                       "be persistent. Mend that, and reboot.",
                       "It is kept in memory, so a reboot erases it.");
    else if (!has_journal(on_disk))
        checklist_note(checklist, "journal", GRADE_SKIPPED, NULL, "systemd keeps none here.");
    else if (memory_file_system(on_disk))
        checklist_note(checklist, "journal", GRADE_WARNING, "Mount a writable partition there.",
                       "%s is on %s, so a reboot erases it.", on_disk, memory_file_system(on_disk));
    else
        checklist_note(checklist, "journal", GRADE_OK, NULL, "It is kept in %s.", on_disk);
}

void check_database(struct checklist *checklist)
{
    if (checklist_faults(checklist, "database", FAULTS("database_damaged")))
        return;
    const char *path = checklist->config->storage.database;
    if (access(path, F_OK) != 0 && errno == ENOENT) {
        checklist_note(checklist, "database", GRADE_SKIPPED, NULL, "breathd has not made it yet.");
        return;
    }
    struct error error;
    AUTO(store_close) struct store *store = store_open_read_only(path, &error);
    if (!store || !store_verify(store, &error)) {
        checklist_note(
            checklist, "database", GRADE_FAILED,
            "If it is damaged, restart breathd, which sets it aside and saves what it can.", "%s.",
            error.text);
        return;
    }
    checklist_note(checklist, "database", GRADE_OK, NULL, "It is whole, and takes %.1f MiB.",
                   (double)store_size_bytes(store) / MIB);
    int waiting = outbox_backlog(store, "").alerts;
    if (waiting > 0)
        checklist_note(checklist, "outbox", GRADE_WARNING, "breathctl outbox says why.",
                       "Alerts not yet delivered: %d.", waiting);
}

static void check_receiver(struct checklist *checklist, const struct receiver_settings *receiver,
                           int line)
{
    struct error error;
    const json_t *known = client_find(checklist->status, "receivers", "name", receiver->name);
    const char *failure = json_get_text(known, "failure");
    if (!receiver_check(receiver, &checklist->config->identity, &error) ||
        !receiver_check_files(receiver, &error))
        checklist_note(checklist, "uplink", GRADE_FAILED, "Mend that, and reload breathd.",
                       "'%s', from line %d: %s.", receiver->name, line, error.text);
    else if (!receiver_probe(receiver, &error))
        checklist_note(checklist, "uplink", GRADE_FAILED,
                       "Check the network, and the URL with the care provider.", "'%s': %s.",
                       receiver->name, error.text);
    else if (checklist->status && !known)
        checklist_note(checklist, "uplink", GRADE_FAILED, "Run systemctl reload breathd.",
                       "'%s' can be reached, but the daemon does not know of it yet.",
                       receiver->name);
    else if (failure[0])
        checklist_note(
            checklist, "uplink", GRADE_FAILED, "Once that is mended, run breathctl test-alert.",
            "'%s' can be reached, but the last message failed: %s.", receiver->name, failure);
    else
        checklist_note(checklist, "uplink", GRADE_OK, NULL,
                       "'%s' can be reached; breathctl test-alert tries the rest.", receiver->name);
}

static bool has_subscriber(const struct config *config, enum topic topic)
{
    for (size_t i = 0; i < config->receiver_count; i++)
        if (config->receivers[i].topics[topic])
            return true;
    return false;
}

/* The test alert goes to every receiver, so it does not show this. */
void check_topics(struct checklist *checklist)
{
    const char *remedy = "Add that to the topics of a receiver.";
    if (checklist->config->receiver_count == 0)
        return;
    if (!has_subscriber(checklist->config, TOPIC_CLINICAL))
        checklist_note(checklist, "topics", GRADE_FAILED, remedy,
                       "No receiver takes 'clinical', so nobody is told of a breathing alert.");
    if (!has_subscriber(checklist->config, TOPIC_TECHNICAL))
        checklist_note(checklist, "topics", GRADE_WARNING, remedy,
                       "No receiver takes 'technical', so nobody is told of a fault.");
}

void check_uplink(struct checklist *checklist)
{
    const struct config *config = checklist->config;
    for (size_t i = 0; i < config->receiver_count; i++)
        check_receiver(checklist, &config->receivers[i], config->receiver_lines[i]);
    if (config->receiver_count == 0)
        checklist_note(checklist, "uplink", GRADE_WARNING, "Add one under receivers in the config.",
                       "No receiver is set, so nobody is told of an alert.");
    check_topics(checklist);
}

void check_secrets(struct checklist *checklist)
{
    if (!checklist->status)
        return;
    struct error error;
    json_auto_t *readable = client_command(checklist->config, "check_secrets", &error);
    if (!readable)
        checklist_note(checklist, "secrets", GRADE_FAILED,
                       "Let the user breathd read it: chown root:breathd, and chmod 640.",
                       "For the daemon, %s.", error.text);
}
