#include "recording/resmed_files.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"

/* The fixed part of an EDF header, and the part for one signal. */
enum {
    SMALLEST_HEADER_SIZE = 512
};

/* A name begins with the date and time at which its file was opened. */
static int compare_names(const void *a, const void *b)
{
    return strcmp(basename(*(char *const *)a), basename(*(char *const *)b));
}

bool resmed_find_files(const char *folder, const char *ending, glob_t *files, struct error *error)
{
    if (access(folder, R_OK | X_OK) != 0)
        return FAIL(error, "%s: %m", folder);
    char escaped[2 * PATH_MAX] = "";
    for (const char *c = folder; *c; c++)
        text_append(escaped, sizeof escaped, "%s%c", strchr("\\*?[", *c) ? "\\" : "", *c);

    /* The nearest level that has any: deeper ones would be backups of the same nights. */
    static const char *const levels[] = {"", "*/", "*/*/"};
    for (size_t i = 0; i < COUNT_OF(levels) && files->gl_pathc == 0; i++) {
        char pattern[sizeof escaped + 64];
        snprintf(pattern, sizeof pattern, "%s/%s*%s", escaped, levels[i], ending);
        globfree(files);
        if (glob(pattern, GLOB_NOSORT, NULL, files) == GLOB_NOSPACE)
            return FAIL(error, "%s: too many files", folder);
    }
    if (files->gl_pathc > 0)
        qsort(files->gl_pathv, files->gl_pathc, sizeof *files->gl_pathv, compare_names);
    return true;
}

bool resmed_is_stub(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && status.st_size < SMALLEST_HEADER_SIZE;
}
