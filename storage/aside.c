#include "storage/aside.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>

#include "base/civil.h"
#include "base/text.h"

struct file_name {
    char text[PATH_MAX];
};

static struct file_name with_ending(const char *path, const char *ending)
{
    struct file_name name;
    snprintf(name.text, sizeof name.text, "%s%s", path, ending);
    return name;
}

/* A short symbolic link needs no data block, so it can be made on a full disk. */
static struct file_name link_of(const char *path)
{
    return with_ending(path, ".salvaging");
}

static void sync_folder(const char *path)
{
    struct file_name copy = with_ending(path, "");
    CLEANUP(close_auto) int folder = open(dirname(copy.text), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0)
        fsync(folder);
}

/* The log goes first: left behind, it would be played into the next database. */
static bool move_files(const char *path, const char *aside, struct error *error)
{
    static const char *const endings[] = {"-wal", "-shm", ""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct file_name from = with_ending(path, endings[i]);
        if (rename(from.text, with_ending(aside, endings[i]).text) != 0 && errno != ENOENT)
            return FAIL(error, "%s: cannot be set aside: %m", from.text);
        sync_folder(path);
    }
    return true;
}

bool aside_begin(const char *path, int64_t now_s, char aside[PATH_MAX], struct error *error)
{
    int copy = 0;
    do
        snprintf(aside, PATH_MAX, "%s" ASIDE_MARK "%s-%d", path,
                 civil_date_text(civil_local_day(now_s, NULL)).text, ++copy);
    while (access(aside, F_OK) == 0);
    aside_finish(path);
    const char *slash = strrchr(aside, '/');
    /* A file system without links, such as FAT, goes without this protection. */
    if (symlink(slash ? slash + 1 : aside, link_of(path).text) != 0 && errno != EPERM)
        return FAIL(error, "%s: cannot be set aside: %m", path);
    sync_folder(path);
    return move_files(path, aside, error);
}

bool aside_resume(const char *path, char aside[PATH_MAX])
{
    char name[NAME_MAX + 1] = "";
    const char *mark =
        readlink(link_of(path).text, name, sizeof name - 1) > 0 ? strstr(name, ASIDE_MARK) : NULL;
    if (!mark)
        return false;
    text_copy(aside, PATH_MAX, with_ending(path, mark).text);
    struct error error;
    return access(aside, F_OK) == 0 || move_files(path, aside, &error);
}

void aside_finish(const char *path)
{
    unlink(link_of(path).text);
}
