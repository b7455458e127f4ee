#include "cli/output.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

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

bool overwrite_is_same_file(const char *path, const char *other_path)
{
    struct stat file, other;
    return stat(path, &file) == 0 && stat(other_path, &other) == 0 && S_ISREG(file.st_mode) &&
           file.st_dev == other.st_dev && file.st_ino == other.st_ino;
}

bool overwrite_check(const char *output, const struct operands *inputs, struct error *error)
{
    for (int i = 0; output && i < inputs->count; i++)
        if (overwrite_is_same_file(output, inputs->words[i]))
            return FAIL(error, "%s: the output would overwrite the recording", inputs->words[i]);
    return true;
}
