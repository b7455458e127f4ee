#include "cli/output.h"

#include <fcntl.h>
#include <string.h>

FILE *output_open(const char *path, bool replace, struct error *error)
{
    if (strcmp(path, "-") == 0)
        return stdout;
    int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (replace ? O_TRUNC : O_EXCL), 0600);
    FILE *file = fd >= 0 ? fdopen(fd, "w") : NULL;
    if (!file) {
        error_set(error, "%s: %m", path);
        close_auto(&fd);
    }
    return file;
}

bool output_close(FILE *file, const char *path, struct error *error)
{
    bool whole = fflush(file) == 0 && !ferror(file);
    if (file != stdout && fclose(file) != 0)
        whole = false;
    return whole || FAIL(error, "%s: cannot be written: %m", path);
}
