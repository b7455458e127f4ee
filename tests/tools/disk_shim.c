/*
 * Preloaded, it makes the disk under SQLite misbehave:
 *
 *   SHIM_KILL_AT=N       SIGKILL at the Nth write, sync or send; a write is left half done
 *   SHIM_SYNCED=FOLDER   keeps there each file as of its last sync, which is what a power cut
 * leaves SHIM_READ_ONLY=FILE  writes fail while it exists, as after the kernel has given up on a
 * card SHIM_BAD_SECTOR=N    byte N of the file that SHIM_BAD_INODE numbers cannot be read
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static long long number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text ? strtoll(text, NULL, 10) : -1;
}

static bool is_time_to_die(void)
{
    static long long calls;
    return ++calls == number_in("SHIM_KILL_AT");
}

/* The rollback journal of a new database is left out, since its deletion is not followed here. */
static void keep_as_synced(int fd, const char *folder)
{
    char link[64];
    char path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    const char *name = readlink(link, path, sizeof path - 1) > 0 ? strrchr(path, '/') : NULL;
    if (!name || !strstr(name, ".db") || strstr(name, "-journal"))
        return;
    char kept[PATH_MAX];
    snprintf(kept, sizeof kept, "%s%s", folder, name);
    int copy = open(kept, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (copy < 0 || sendfile(copy, fd, &(off_t){0}, INT_MAX) < 0)
        abort();
    close(copy);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved */

ssize_t pread64(int fd, void *bytes, size_t size, off64_t offset)
{
    struct stat status;
    long long bad = number_in("SHIM_BAD_SECTOR");
    if (bad >= offset && bad < offset + (off64_t)size && fstat(fd, &status) == 0 &&
        (long long)status.st_ino == number_in("SHIM_BAD_INODE")) {
        errno = EIO;
        return -1;
    }
    return syscall(SYS_pread64, fd, bytes, size, offset);
}

ssize_t pwrite64(int fd, const void *bytes, size_t size, off64_t offset)
{
    const char *flag = getenv("SHIM_READ_ONLY");
    if (flag && access(flag, F_OK) == 0) {
        errno = EROFS;
        return -1;
    }
    bool dying = is_time_to_die();
    ssize_t written = syscall(SYS_pwrite64, fd, bytes, dying ? size / 2 : size, offset);
    if (dying)
        raise(SIGKILL);
    return written;
}

int fsync(int fd)
{
    const char *folder = getenv("SHIM_SYNCED");
    if (is_time_to_die())
        raise(SIGKILL);
    if (folder)
        keep_as_synced(fd, folder);
    return 0;
}

int fdatasync(int fd)
{
    return fsync(fd);
}

ssize_t send(int fd, const void *bytes, size_t size, int flags)
{
    ssize_t sent = sendto(fd, bytes, size, flags, NULL, 0);
    if (is_time_to_die())
        raise(SIGKILL);
    return sent;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
