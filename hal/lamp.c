#include "hal/lamp.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "hal/modbus/poller.h"

static bool write_brightness(const char *led, const char *brightness, struct error *error)
{
    char path[128];
    snprintf(path, sizeof path, "/sys/class/leds/%s/brightness", led);
    CLEANUP(close_auto) int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
    if (fd >= 0 && write(fd, brightness, strlen(brightness)) > 0)
        return true;
    const char *remedy = errno == ENOENT
                             ? "check the overlay, and the name against ls /sys/class/leds"
                             : "check that the package's udev rule is in place";
    return FAIL(error, "%s: %m; %s", path, remedy);
}

/* Writing 0 also detaches whatever made the LED blink. The kernel caps 255 at its brightest. */
static bool set_led(const char *led, bool on, struct error *error)
{
    if (strchr(led, '/'))
        return FAIL(error, "the lamp's led must be a name under /sys/class/leds, not a path");
    return write_brightness(led, "0\n", error) && (!on || write_brightness(led, "255\n", error));
}

bool lamp_set(const struct lamp_settings *settings, struct poller *poller, bool on,
              struct error *error)
{
    if (settings->coil >= 0 && poller)
        poller_keep_coil(poller, settings->unit_id, settings->coil, on);
    if (settings->led[0] && !set_led(settings->led, on, error))
        return false;
    return settings->coil < 0 || poller ||
           FAIL(error, "the lamp's coil needs a Modbus link; set a Modbus device or host");
}
