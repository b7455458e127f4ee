/* A receiver's answer, as it is read once its signature has been checked. */
#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "uplink/command.h"

/* The seeds hold this wherever a nurse might name the patient. */
static const char PATIENT[] = "P.1001";

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void check(const struct remote_command *command)
{
    static const struct identity_settings identity = {"gw"};
    bool is_valid = command->type != COMMAND_UNKNOWN && !command->flaw.text[0];
    struct error error;
    require(command->id[0] && command->seen_count <= COMMAND_MAX_SEEN);
    if (is_valid && command->type == COMMAND_SET_LIMITS)
        require(rate_limits_check(&command->change.values.limits, &error));
    if (is_valid && command->type == COMMAND_SET_PRESCRIPTION)
        require(prescription_check(&command->change.values, &error));

    enum command_result refusal = command->flaw.text[0] ? REFUSED_INVALID : REFUSED_UNKNOWN_TYPE;
    json_auto_t *result = message_command_result(&(struct sender){&identity, "epoch"}, command,
                                                 is_valid ? COMMAND_APPLIED : refusal);
    const json_t *echo = json_object_get(json_object_get(result, "data"), "command");
    require(strcmp(json_get_text(echo, "id"), command->id) == 0);
    require(!strstr(json_get_text(result, "sentence"), PATIENT));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    AUTO(commands_free) struct remote_commands *commands = memory_new(1, sizeof *commands);
    struct error error = {""};
    bool whole = commands_parse(commands, (const char *)bytes, size, &error);
    require(whole == !error.text[0] && !strstr(error.text, PATIENT));
    require(commands->count <= COMMANDS_PER_ANSWER);
    for (size_t i = 0; i < commands->count; i++)
        check(&commands->all[i]);
    return 0;
}
