#include "hal/bluetooth/bluez.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/civil.h"
#include "base/text.h"

#define BLUEZ "org.bluez"
#define OBJECT_MANAGER "org.freedesktop.DBus.ObjectManager"

/* Connect takes up to 40 s to fail, which is longer than sd-bus would wait. */
static const uint64_t CALL_TIMEOUT_US = 60000000;

/* The wait between sessions doubles, for as long as each is shorter than the longest wait. */
static const double FIRST_WAIT_S = 1;
static const double LONGEST_WAIT_S = MINUTE_S;

DEFINE_AUTO(sd_bus_message *, sd_bus_message_unref)

static bool succeeded(struct bluez *bluez, int result)
{
    return result >= 0 || FAIL(&bluez->failure, "the system bus: %s", strerror(-result));
}

bool bluez_is_sender(const struct bluez *bluez, sd_bus_message *message)
{
    const char *sender = sd_bus_message_get_sender(message);
    return sender && strcmp(sender, bluez->owner) == 0;
}

static int on_owner_changed(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct bluez *bluez = context;
    const char *name, *old_owner;
    if (sd_bus_message_read(message, "ss", &name, &old_owner) > 0 && bluez->owner[0] &&
        strcmp(old_owner, bluez->owner) == 0)
        error_set(&bluez->failure, "bluetoothd has stopped");
    return 0;
}

static int on_objects_changed(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct bluez *bluez = context;
    bluez->is_stale |= bluez_is_sender(bluez, message);
    return 0;
}

/* `message` is at a dictionary of a characteristic's changed properties. */
static void pass_on_value(struct bluez *bluez, sd_bus_message *message)
{
    sd_bus_message_enter_container(message, 'a', "{sv}");
    for (const char *name; sd_bus_message_enter_container(message, 'e', "sv") > 0 &&
                           sd_bus_message_read_basic(message, 's', &name) > 0;
         sd_bus_message_exit_container(message)) {
        const void *bytes;
        size_t size;
        if (strcmp(name, "Value") == 0 && sd_bus_message_enter_container(message, 'v', "ay") > 0 &&
            sd_bus_message_read_array(message, 'y', &bytes, &size) >= 0) {
            bluez->on_value(bluez->context, sd_bus_message_get_path(message), bytes, size);
            return;
        }
        sd_bus_message_skip(message, "v");
    }
}

static int on_properties_changed(sd_bus_message *message, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct bluez *bluez = context;
    const char *interface;
    if (!bluez_is_sender(bluez, message) || sd_bus_message_read(message, "s", &interface) <= 0)
        return 0;
    if (strcmp(interface, BLUEZ_CHARACTERISTIC) != 0)
        bluez->is_stale = true;
    else if (bluez->on_value)
        pass_on_value(bluez, message);
    return 0;
}

/* Every signal that came before this reply is part of it. */
static int on_objects(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct bluez *bluez = context;
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    const char *sender = sd_bus_message_get_sender(reply);
    bluez->call = sd_bus_slot_unref(bluez->call);
    bluez->is_stale = false;
    if (sd_bus_error_has_name(error, SD_BUS_ERROR_SERVICE_UNKNOWN))
        error_set(&bluez->failure, "bluetoothd is not running; install the package bluez");
    else if (error)
        error_set(&bluez->failure, "bluetoothd does not answer: %s",
                  error->message ? error->message : error->name);
    else if (!sender || !bluez_objects_read(&bluez->objects, reply))
        error_set(&bluez->failure, "bluetoothd's list of devices cannot be read");
    else
        text_copy(bluez->owner, sizeof bluez->owner, sender);
    return 0;
}

static int on_reply(sd_bus_message *reply, void *context, sd_bus_error *unused)
{
    (void)unused;
    struct bluez *bluez = context;
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    bluez->call = sd_bus_slot_unref(bluez->call);
    bluez->is_stale = true;
    if (error && bluez->refusal)
        error_set(bluez->refusal, "%s failed: %s", bluez->method,
                  error->message && error->message[0] ? error->message : error->name);
    return 0;
}

/* The matches come before any call, since a device may notify before it has been asked to. */
static void open_session(struct bluez *bluez, double now_s)
{
    static const struct {
        const char *rule;
        sd_bus_message_handler_t handler;
    } matches[] = {
        {"type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" BLUEZ "'",
         on_owner_changed},
        {"type='signal',sender='" BLUEZ "',interface='" OBJECT_MANAGER "'", on_objects_changed},
        {"type='signal',sender='" BLUEZ "',interface='" DBUS_PROPERTIES "'", on_properties_changed},
    };
    bluez->failure.text[0] = '\0';
    bluez->opened_s = now_s;
    bluez->is_stale = true;
    int result = sd_bus_open_system(&bluez->bus);
    if (result >= 0)
        result = sd_bus_attach_event(bluez->bus, bluez->loop, SD_EVENT_PRIORITY_NORMAL);
    for (size_t i = 0; i < COUNT_OF(matches) && result >= 0; i++)
        result = sd_bus_add_match_async(bluez->bus, NULL, matches[i].rule, matches[i].handler, NULL,
                                        bluez);
    succeeded(bluez, result);
}

void bluez_close(struct bluez *bluez)
{
    bluez->call = sd_bus_slot_unref(bluez->call);
    bluez->bus = sd_bus_close_unref(bluez->bus);
    bluez->owner[0] = '\0';
    bluez_objects_finish(&bluez->objects);
}

enum bluez_state bluez_tick(struct bluez *bluez, double now_s)
{
    if (!bluez->bus && now_s < bluez->retry_s)
        return BLUEZ_ABSENT;
    if (!bluez->bus)
        open_session(bluez, now_s);
    else if (sd_bus_is_open(bluez->bus) <= 0)
        error_set(&bluez->failure, "the system bus has closed the connection");
    if (!bluez->failure.text[0] && !bluez->call && bluez->is_stale)
        succeeded(bluez,
                  sd_bus_call_method_async(bluez->bus, &bluez->call, BLUEZ, "/", OBJECT_MANAGER,
                                           "GetManagedObjects", on_objects, bluez, ""));
    if (!bluez->failure.text[0])
        return bluez->call ? BLUEZ_BUSY : BLUEZ_READY;
    bluez_close(bluez);
    bool has_lasted = now_s - bluez->opened_s > LONGEST_WAIT_S;
    bluez->wait_s = fmax(FIRST_WAIT_S, has_lasted ? 0 : fmin(2 * bluez->wait_s, LONGEST_WAIT_S));
    bluez->retry_s = now_s + bluez->wait_s;
    return BLUEZ_ABSENT;
}

/* NULL on failure. It goes to the bluetoothd of this session, and never to its successor. */
static sd_bus_message *new_call(struct bluez *bluez, const char *path, const char *interface,
                                const char *method, const char *types, va_list arguments)
{
    AUTO(sd_bus_message_unref) sd_bus_message *message = NULL;
    int result =
        sd_bus_message_new_method_call(bluez->bus, &message, bluez->owner, path, interface, method);
    if (result >= 0)
        result = sd_bus_message_appendv(message, types, arguments);
    return succeeded(bluez, result) ? TAKE(message) : NULL;
}

void bluez_call(struct bluez *bluez, struct error *refusal, const struct bluez_object *object,
                const char *interface, const char *method, const char *types, ...)
{
    va_list arguments;
    va_start(arguments, types);
    AUTO(sd_bus_message_unref)
    sd_bus_message *message = new_call(bluez, object->path, interface, method, types, arguments);
    va_end(arguments);
    bluez->method = method;
    bluez->refusal = refusal;
    if (message)
        succeeded(bluez, sd_bus_call_async(bluez->bus, &bluez->call, message, on_reply, bluez,
                                           CALL_TIMEOUT_US));
}

void bluez_send(struct bluez *bluez, const char *path, const char *interface, const char *method,
                const char *types, ...)
{
    va_list arguments;
    va_start(arguments, types);
    AUTO(sd_bus_message_unref)
    sd_bus_message *message = new_call(bluez, path, interface, method, types, arguments);
    va_end(arguments);
    if (message)
        succeeded(bluez, sd_bus_send(bluez->bus, message, NULL));
}
