#include "hal/iio/rebind.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "base/cleanup.h"
#include "base/text.h"
#include "hal/system_clock.h"

#define DRIVER "/sys/bus/i2c/drivers/ads1015"

/* The kernel logs a line for each try that fails, and a cable may be out for weeks. */
static const double RETRY_S = 30;

static const char *const chip_names[] = {"ads1015", "ads1115", "tla2024", NULL};

struct attribute_text {
    char text[32];
};

static struct attribute_text read_attribute(const char *folder, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    struct attribute_text value = {""};
    AUTO(fclose) FILE *file = fopen(path, "re");
    if (file && fgets(value.text, sizeof value.text, file))
        value.text[strcspn(value.text, "\n")] = '\0';
    return value;
}

static bool is_bound(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/driver", folder);
    return access(path, F_OK) == 0;
}

static bool has_failed(const char *folder)
{
    return text_choice(read_attribute(folder, "name").text, chip_names) >= 0 &&
           (!is_bound(folder) ||
            strcmp(read_attribute(folder, "power/runtime_status").text, "error") == 0);
}

static bool tell_driver(const char *path, const char *chip)
{
    CLEANUP(close_auto) int fd = open(path, O_WRONLY | O_CLOEXEC);
    return fd >= 0 && write(fd, chip, strlen(chip)) > 0;
}

/* Each opening of the sensor has a thread of its own, so the time of the last try is kept here. */
static bool take_turn(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static double tried_s = -INFINITY;
    pthread_mutex_lock(&lock);
    bool due = system_steady_s() - tried_s >= RETRY_S;
    if (due)
        tried_s = system_steady_s();
    pthread_mutex_unlock(&lock);
    return due;
}

void rebind_failed_adcs(void)
{
    CLEANUP(globfree) glob_t found = {0};
    if (glob("/sys/bus/i2c/devices/*-*", 0, NULL, &found) != 0)
        return;
    bool due = false;
    for (char **folder = found.gl_pathv; *folder; folder++) {
        if (!has_failed(*folder))
            continue;
        if (!(due = due || take_turn()))
            return;
        const char *chip = strrchr(*folder, '/') + 1;
        if (!is_bound(*folder) || tell_driver(DRIVER "/unbind", chip))
            tell_driver(DRIVER "/bind", chip);
    }
}
