#include "config/file.h"

#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "config/config.h"
#include "config/encoding.h"

void config_file_finish(struct config_file *file)
{
    free(file->bytes);
    *file = (struct config_file){0};
}

bool config_file_read(struct config_file *file, const char *path, struct error *error)
{
    config_file_finish(file);
    AUTO(fclose) FILE *stream = fopen(path, "re");
    if (!stream)
        return FAIL(error, "%s: %m", path);
    file->bytes = memory_new(CONFIG_MAX_BYTES + 2, 1);
    file->size = fread(file->bytes, 1, CONFIG_MAX_BYTES + 1, stream);
    return !ferror(stream) || FAIL(error, "%s: %m", path);
}

bool config_file_decode(struct config_file *file, struct error *error)
{
    size_t size;
    char *yaml = encoding_to_yaml(file->bytes, file->size, &size, error);
    if (!yaml)
        return false;
    free(file->bytes);
    *file = (struct config_file){yaml, size};
    return true;
}

static bool copy_owner_and_mode(int fd, const char *path)
{
    struct stat old;
    return stat(path, &old) != 0 ||
           (fchown(fd, old.st_uid, old.st_gid) == 0 && fchmod(fd, old.st_mode & 07777) == 0);
}

static bool write_all(int fd, const struct config_file *file)
{
    for (size_t done = 0; done < file->size;) {
        ssize_t written = write(fd, file->bytes + done, file->size - done);
        if (written < 0)
            return false;
        done += (size_t)written;
    }
    return fsync(fd) == 0;
}

bool config_file_write(const struct config_file *file, const char *path, struct error *error)
{
    AUTO(free) char *resolved = realpath(path, NULL);
    const char *target = resolved ? resolved : path;
    char fresh[PATH_MAX];
    snprintf(fresh, sizeof fresh, "%s.XXXXXX", target);
    CLEANUP(close_auto) int fd = mkostemp(fresh, O_CLOEXEC);
    if (fd < 0)
        return FAIL(error, "%s: cannot be written: %m", path);
    if (!copy_owner_and_mode(fd, target) || !write_all(fd, file) || rename(fresh, target) != 0) {
        error_set(error, "%s: cannot be written: %m", path);
        unlink(fresh);
        return false;
    }
    CLEANUP(close_auto) int folder = open(dirname(fresh), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0)
        fsync(folder);
    return true;
}
