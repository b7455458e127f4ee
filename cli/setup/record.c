#include "cli/setup/record.h"

#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/text.h"
#include "cli/client.h"
#include "uplink/message/setup.h"

/* It has the first failure, or after a pass as many of the warnings as fit. A new reference. */
static json_t *complete_record(const struct setup_session *session)
{
    struct setup_record record = session->record;
    record.passed = !session_has_failed(session);
    text_copy(record.by, sizeof record.by, session->flags.by);
    for (size_t i = 0; i < session->note_count && !record.problem[0]; i++) {
        const struct setup_note *note = &session->notes[i];
        const char *space = record.finding[0] ? " " : "";
        if ((!record.passed && !note->problem) ||
            strlen(record.finding) + strlen(space) + strlen(note->finding) >= sizeof record.finding)
            continue;
        text_copy(record.problem, sizeof record.problem, note->problem ? note->problem : "");
        text_append(record.finding, sizeof record.finding, "%s%s", space, note->finding);
        text_append(record.advice, sizeof record.advice, "%s%s", space, note->advice);
    }
    return setup_record_to_json(&record);
}

struct left_path {
    char text[CONFIG_PATH_SIZE + 16];
};

static struct left_path left_path(const struct setup_session *session, const char *ending)
{
    struct left_path path;
    snprintf(path.text, sizeof path.text, "%s" LEFT_RECORD_SUFFIX "%s",
             session->config.storage.database, ending);
    return path;
}

/* Before the service's first start there is no folder. systemd then hands it over, whole. */
static bool find_folder(const struct setup_session *session, struct stat *status)
{
    struct left_path path = left_path(session, "");
    const char *folder = dirname(path.text);
    mkdir(folder, 0700);
    return stat(folder, status) == 0;
}

void record_leave(struct setup_session *session)
{
    struct stat folder;
    if (!find_folder(session, &folder))
        return;
    struct left_path fresh = left_path(session, ".XXXXXX");
    CLEANUP(close_auto) int fd = mkostemp(fresh.text, O_CLOEXEC);
    if (fd < 0)
        return;
    json_auto_t *json = complete_record(session);
    if (flock(fd, LOCK_EX) != 0 || fchown(fd, folder.st_uid, (gid_t)-1) != 0 ||
        json_dumpfd(json, fd, JSON_COMPACT) != 0 || fsync(fd) != 0 ||
        rename(fresh.text, left_path(session, "").text) != 0) {
        unlink(fresh.text);
        return;
    }
    close_auto(&session->left_fd);
    session->left_fd = fd;
    fd = -1;
}

bool record_store(struct setup_session *session, struct error *error)
{
    json_t *request =
        json_pack("{ss so}", "command", "setup_record", "setup", complete_record(session));
    json_auto_t *reply = client_ask(&session->config, request, error);
    if (reply)
        unlink(left_path(session, "").text);
    return reply != NULL;
}
