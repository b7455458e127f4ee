/* breathctl oximeter find, pair and forget: the patient's Bluetooth oximeter. */
#include "cli/client.h"
#include "cli/options.h"
#include "cli/oximeter/pairing.h"
#include "cli/table.h"
#include "hal/bluetooth/nearby.h"

static const struct column columns[] = {
    {"address", .width = -17}, {"kind", .width = -11}, {"signal_dbm"}, {"name", .width = -1}, {0},
};

static void print_devices(const struct bluez_objects *devices, enum format format)
{
    struct table table;
    table_init(&table, format, columns);
    for (size_t i = 0; i < devices->count; i++) {
        const struct bluez_object *device = &devices->all[i];
        table_text(&table, device->address);
        table_text(&table, oximeter_kind_names[device->kind]);
        table_number(&table, device->signal_dbm);
        table_text(&table, device->name[0] ? device->name : NULL);
    }
    table_finish(&table);
}

static enum status find(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    double listen_s = OXIMETER_LISTEN_S;
    bool all = false;
    const struct cli_option options[] = {
        {"all", .help = "list every device, for an oximeter that is not recognised", .flag = &all},
        {"wait", "SECONDS", "how long to listen (default: 10)", .number = &listen_s, .min = 0.1,
         .max = 600},
        FORMAT_OPTION(&format),
        {0},
    };
    if (!options_parse(&oximeter_find_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    CLEANUP(bluez_objects_finish) struct bluez_objects devices = {0};
    if (!nearby_find(&devices, "", listen_s, error))
        return STATUS_FAILED;
    if (!all)
        nearby_keep_oximeters(&devices);
    if (devices.count == 0 && format == FORMAT_TEXT)
        return status_of(FAIL(error, "no oximeter was heard; " OXIMETER_WAKE_ADVICE "%s",
                              all ? "" : ". --all lists every device"));
    print_devices(&devices, format);
    if (format == FORMAT_TEXT)
        puts("\nTo use one: sudo breathctl oximeter pair ADDRESS");
    return STATUS_OK;
}

static enum status pair(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    int wait_s = 45;
    const struct cli_option options[] = {
        {"wait", "SECONDS", "to hear it, and for a reading (default: 45); 0 pairs it untried",
         .integer = &wait_s, .max = 3600},
        CONFIG_OPTION(&path),
        {0},
    };
    struct operands operands = {1, 1};
    char address[BLUETOOTH_ADDRESS_SIZE];
    if (!options_parse(&oximeter_pair_command, options, argc, argv, &operands, error) ||
        !bluetooth_parse_address(operands.words[0], address, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(path, error);
    struct oximeter_sentence found;
    if (!config || !oximeter_pair_and_try(config, address, wait_s, &found, error))
        return STATUS_FAILED;
    printf("Paired. %s.\n" OXIMETER_COMPARE_ADVICE "\n", found.text);
    return STATUS_OK;
}

static enum status forget(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    const struct cli_option options[] = {CONFIG_OPTION(&path), {0}};
    if (!options_parse(&oximeter_forget_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(path, error);
    json_auto_t *reply = config ? client_command(config, "forget_oximeter", error) : NULL;
    if (reply)
        puts("No oximeter is paired now, so SpO2 and pulse are not watched. Tell the care team.");
    return status_of(reply != NULL);
}

const struct command oximeter_find_command = {"oximeter find", NULL,
                                              "List the Bluetooth oximeters in range", find};
const struct command oximeter_pair_command = {"oximeter pair", "ADDRESS",
                                              "Make one of them this patient's", pair};
const struct command oximeter_forget_command = {"oximeter forget", NULL, "Unpair it", forget};
