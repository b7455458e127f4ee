#include "hal/iio/sysfs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

struct path {
    char text[128];
};

static struct path path_in(const char *folder, const struct bus_device *device)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, device->id);
    return path;
}

/* The lock is on the device's own folder: no file is left behind, and it goes with the device. */
static int open_folder(const struct bus_device *device)
{
    return open(path_in(BUS_DEVICES, device).text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

bool sysfs_is_claimed(const struct bus_device *device)
{
    CLEANUP(close_auto) int folder = open_folder(device);
    return folder >= 0 && flock(folder, LOCK_SH | LOCK_NB) < 0;
}

bool sysfs_exists(const struct bus_device *device)
{
    return access(path_in(BUS_DEVICES, device).text, F_OK) == 0;
}

void sysfs_make_own_trigger(void)
{
    mkdir("/sys/kernel/config/iio/triggers/hrtimer/" OWN_TRIGGER, 0755);
}

bool sysfs_fail(const struct bus_device *device, const char *doing, int result, struct error *error)
{
    const char *remedy = "check its wiring and its power";
    if (result == -EACCES || result == -EPERM || result == -EROFS)
        remedy = "run as root or in the group breathd, with the package's udev rule in place";
    if (result == -EBUSY)
        remedy = "another program is using it, such as breathd: stop that first";
    if (result == -EINVAL)
        remedy = "its driver refuses these settings: try another rate_hz, trigger or mode";
    return FAIL(error, "%s%s: cannot %s: %s; %s", device->is_trigger ? "trigger " : "",
                device->name, doing, strerror(-result), remedy);
}

/* Only one program can have the node open. libiio finds that out after stopping its stream. */
static int check_node_is_free(const struct bus_device *device)
{
    CLEANUP(close_auto)
    int node = open(path_in("/dev", device).text, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    return node < 0 ? -errno : 0;
}

/* A buffer that is left running refuses a new trigger, and polled reading. */
static int stop_stale_buffer(int folder, const struct bus_device *device)
{
    char state = '0';
    CLEANUP(close_auto) int reader = openat(folder, "buffer/enable", O_RDONLY | O_CLOEXEC);
    if (reader < 0 || read(reader, &state, 1) != 1 || state == '0')
        return 0;
    int result = check_node_is_free(device);
    if (result < 0)
        return result;
    CLEANUP(close_auto) int writer = openat(folder, "buffer/enable", O_WRONLY | O_CLOEXEC);
    return writer >= 0 && write(writer, "0\n", 2) == 2 ? 0 : -errno;
}

int sysfs_claim(const struct bus_device *device, struct error *error)
{
    int folder = open_folder(device);
    int result = folder < 0                             ? -errno
                 : flock(folder, LOCK_EX | LOCK_NB) < 0 ? -EBUSY
                                                        : stop_stale_buffer(folder, device);
    if (result == 0)
        return folder;
    close_auto(&folder);
    sysfs_fail(device, "open it", result, error);
    return -1;
}
