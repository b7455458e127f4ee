#include "hal/bluetooth/objects.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* bluetoothd passes on the controller's code for "not available" as if it were a strength. */
static const int16_t SIGNAL_NOT_MEASURED = 127;

/* Reads the value of one entry of a dictionary. Negative on failure, as sd-bus is. */
typedef int entry_fn(sd_bus_message *message, const char *key, void *context);

/* `entry` is the signature of the dictionary's entries, such as "sv". */
static int read_dictionary(sd_bus_message *message, const char *entry, entry_fn *read_value,
                           void *context)
{
    char entries[32];
    snprintf(entries, sizeof entries, "{%s}", entry);
    int result = sd_bus_message_enter_container(message, 'a', entries);
    while (result >= 0 && (result = sd_bus_message_enter_container(message, 'e', entry)) > 0) {
        const char *key;
        if (sd_bus_message_read_basic(message, entry[0], &key) <= 0 ||
            read_value(message, key, context) < 0)
            return -1;
        result = sd_bus_message_exit_container(message);
    }
    return result < 0 ? result : sd_bus_message_exit_container(message);
}

static int read_text(sd_bus_message *message, char *to, size_t size)
{
    const char *text = "";
    int result = sd_bus_message_read(message, "v", "s", &text);
    text_copy(to, size, text);
    text_make_printable(to);
    return result;
}

static int read_flag(sd_bus_message *message, bool *to)
{
    int flag = 0;
    int result = sd_bus_message_read(message, "v", "b", &flag);
    *to = flag;
    return result;
}

static int read_signal(sd_bus_message *message, struct bluez_object *device)
{
    int16_t signal_dbm = SIGNAL_NOT_MEASURED;
    int result = sd_bus_message_read(message, "v", "n", &signal_dbm);
    device->is_heard = true;
    device->signal_dbm = signal_dbm == SIGNAL_NOT_MEASURED ? NAN : (double)signal_dbm;
    return result;
}

static int read_percent(sd_bus_message *message, double *to)
{
    uint8_t percent = UINT8_MAX;
    int result = sd_bus_message_read(message, "v", "y", &percent);
    *to = percent <= 100 ? (double)percent : NAN;
    return result;
}

static int read_services(sd_bus_message *message, enum oximeter_kind *kind)
{
    if (sd_bus_message_enter_container(message, 'v', "as") < 0 ||
        sd_bus_message_enter_container(message, 'a', "s") < 0)
        return -1;
    for (const char *uuid; sd_bus_message_read_basic(message, 's', &uuid) > 0;)
        if (*kind == OXIMETER_NONE)
            *kind = oximeter_kind_of_service(uuid);
    int result = sd_bus_message_exit_container(message);
    return result < 0 ? result : sd_bus_message_exit_container(message);
}

static int read_property(sd_bus_message *message, const char *name, void *context)
{
    struct bluez_object *object = context;
    if (strcmp(name, "Address") == 0)
        return read_text(message, object->address, sizeof object->address);
    if (strcmp(name, "Name") == 0)
        return read_text(message, object->name, sizeof object->name);
    if (strcmp(name, "UUID") == 0)
        return read_text(message, object->uuid, sizeof object->uuid);
    if (strcmp(name, "UUIDs") == 0)
        return read_services(message, &object->kind);
    if (strcmp(name, "Powered") == 0)
        return read_flag(message, &object->is_powered);
    if (strcmp(name, "Connected") == 0)
        return read_flag(message, &object->is_connected);
    if (strcmp(name, "ServicesResolved") == 0)
        return read_flag(message, &object->is_resolved);
    if (strcmp(name, "Paired") == 0)
        return read_flag(message, &object->has_keys);
    if (strcmp(name, "RSSI") == 0)
        return read_signal(message, object);
    if (strcmp(name, "Percentage") == 0)
        return read_percent(message, &object->battery_percent);
    return sd_bus_message_skip(message, "v");
}

static int read_interface(sd_bus_message *message, const char *name, void *context)
{
    static const char *const kept[] = {BLUEZ_ADAPTER, BLUEZ_DEVICE, BLUEZ_CHARACTERISTIC, NULL};
    struct bluez_object *object = context;
    int place = text_choice(name, kept);
    if (place >= 0)
        object->interface = kept[place];
    else if (strcmp(name, BLUEZ_BATTERY) != 0) /* a device has this one beside its own */
        return sd_bus_message_skip(message, "a{sv}");
    return read_dictionary(message, "sv", read_property, object);
}

static int read_object(sd_bus_message *message, const char *path, void *context)
{
    struct bluez_objects *objects = context;
    struct bluez_object object = {.signal_dbm = NAN, .battery_percent = NAN};
    int result = read_dictionary(message, "sa{sv}", read_interface, &object);
    if (object.kind == OXIMETER_NONE)
        object.kind = oximeter_kind_of_name(object.name);
    if (object.interface && text_copy(object.path, sizeof object.path, path)) {
        objects->all = memory_grow(objects->all, objects->count, sizeof object);
        objects->all[objects->count++] = object;
    }
    return result;
}

bool bluez_objects_read(struct bluez_objects *objects, sd_bus_message *reply)
{
    bluez_objects_finish(objects);
    return read_dictionary(reply, "oa{sa{sv}}", read_object, objects) >= 0;
}

void bluez_objects_finish(struct bluez_objects *objects)
{
    free(objects->all);
    *objects = (struct bluez_objects){0};
}

bool bluez_belongs_to(const struct bluez_object *object, const char *interface,
                      const struct bluez_object *owner)
{
    size_t length = owner ? strlen(owner->path) : 0;
    return owner && strcmp(object->interface, interface) == 0 &&
           strncmp(object->path, owner->path, length) == 0 && object->path[length] == '/';
}

const struct bluez_object *bluez_adapter(const struct bluez_objects *objects)
{
    const struct bluez_object *best = NULL;
    for (size_t i = 0; i < objects->count; i++) {
        const struct bluez_object *object = &objects->all[i];
        if (strcmp(object->interface, BLUEZ_ADAPTER) == 0 &&
            (!best || (object->is_powered == best->is_powered ? strcmp(object->path, best->path) < 0
                                                              : object->is_powered)))
            best = object;
    }
    return best;
}

const struct bluez_object *bluez_device(const struct bluez_objects *objects, const char *address)
{
    const struct bluez_object *adapter = bluez_adapter(objects);
    for (size_t i = 0; i < objects->count; i++)
        if (bluez_belongs_to(&objects->all[i], BLUEZ_DEVICE, adapter) &&
            strcasecmp(objects->all[i].address, address) == 0)
            return &objects->all[i];
    return NULL;
}

const struct bluez_object *bluez_characteristic(const struct bluez_objects *objects,
                                                const struct bluez_object *device, const char *uuid)
{
    for (size_t i = 0; i < objects->count; i++)
        if (bluez_belongs_to(&objects->all[i], BLUEZ_CHARACTERISTIC, device) &&
            strcasecmp(objects->all[i].uuid, uuid) == 0)
            return &objects->all[i];
    return NULL;
}
