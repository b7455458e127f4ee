#include "hal/bluetooth/agent.h"

#include <string.h>

#define AGENT_PATH "/breathd/agent"
#define AGENT_INTERFACE "org.bluez.Agent1"

static int on_request(sd_bus_message *request, void *context, sd_bus_error *error)
{
    const struct pairing_agent *agent = context;
    const struct bluez_object *ours = bluez_device(&agent->bluez->objects, agent->address);
    bool asks_for_consent =
        sd_bus_message_is_method_call(request, AGENT_INTERFACE, "RequestAuthorization") > 0 ||
        sd_bus_message_is_method_call(request, AGENT_INTERFACE, "RequestConfirmation") > 0;
    const char *device;
    if (asks_for_consent && ours && bluez_is_sender(agent->bluez, request) &&
        sd_bus_message_read(request, "o", &device) > 0 && strcmp(device, ours->path) == 0)
        return sd_bus_reply_method_return(request, "");
    return sd_bus_error_set_const(error, "org.bluez.Error.Rejected", "not the paired oximeter");
}

/* With no other agent, bluetoothd makes this one its default. */
void agent_register(struct pairing_agent *agent)
{
    int result = sd_bus_add_object(agent->bluez->bus, NULL, AGENT_PATH, on_request, agent);
    if (result < 0)
        error_set(&agent->bluez->failure, "the pairing agent: %s", strerror(-result));
    else
        bluez_send(agent->bluez, "/org/bluez", "org.bluez.AgentManager1", "RegisterAgent", "os",
                   AGENT_PATH, "NoInputNoOutput");
}
