/* breathctl: finds the subcommand, runs it and reports how it ended. */
#include <string.h>

#include "cli/command.h"

static const struct {
    const char *title;
    const struct command *commands[16]; /* ends at the first NULL */
} groups[] = {
    {"On the gateway",
     {&setup_command, &join_command, &status_command, &doctor_command, &sensors_command,
      &watch_command, &record_command, &test_alert_command, &outbox_command, &listen_command,
      &public_key_command}},
    {"The Bluetooth oximeter",
     {&oximeter_find_command, &oximeter_pair_command, &oximeter_forget_command}},
    {"The patient's data",
     {&report_command, &export_command, &ack_command, &rebaseline_command, &limits_command,
      &backup_command, &new_patient_command}},
    {"Recordings",
     {&inspect_command, &rate_command, &trend_command, &pap_command, &oximetry_command,
      &belts_command}},
    {"Instruments",
     {&shutter_command, &ventilator_command, &calibrate_belts_command, &calibrate_venturi_command}},
};

static void print_usage(FILE *out)
{
    fputs("Usage: breathctl COMMAND [OPTION]...\n", out);
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        fprintf(out, "\n%s:\n", groups[g].title);
        for (const struct command *const *command = groups[g].commands; *command; command++)
            fprintf(out, "  %-18s %s\n", (*command)->name, (*command)->summary);
    }
    fputs("\nSee breathctl COMMAND --help, or man breathctl.\n"
          "Not a certified medical device, and not an emergency alarm.\n",
          out);
}

/* How many words of the command line spell this name: 0, 1 or 2. */
static int words_matched(const char *name, int argc, char **argv)
{
    size_t first = strcspn(name, " ");
    if (strncmp(name, argv[0], first) != 0 || argv[0][first] != '\0')
        return 0;
    if (name[first] == '\0')
        return 1;
    return argc > 1 && strcmp(name + first + 1, argv[1]) == 0 ? 2 : 0;
}

static enum status run(const struct command *command, int argc, char **argv)
{
    struct error error = {""};
    enum status status = command->run(argc, argv, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == STATUS_OK)
        status = status_of(FAIL(&error, "cannot write the results: %m"));
    if (status != STATUS_OK)
        fprintf(stderr, "breathctl %s: %s\n", command->name, error.text);
    if (status == STATUS_USAGE)
        fprintf(stderr, "See breathctl %s --help.\n", command->name);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_USAGE;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return STATUS_OK;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("breathctl " BREATHD_VERSION);
        return STATUS_OK;
    }
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        for (const struct command *const *command = groups[g].commands; *command; command++) {
            int words = words_matched((*command)->name, argc - 1, argv + 1);
            if (words)
                return run(*command, argc - 1 - words, argv + 1 + words);
        }
    }
    struct error error;
    error_set(&error, "'%s' is not a command", argv[1]);
    fprintf(stderr, "breathctl: %s\n\n", error.text);
    print_usage(stderr);
    return STATUS_USAGE;
}
