#include "cli/overwrite.h"

#include <sys/stat.h>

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
