/* breathd: its command line. */
#include <getopt.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/text.h"
#include "daemon/daemon.h"
#include "daemon/reload.h"
#include "uplink/join_code.h"

enum {
    EXIT_USAGE = 2
};

static const char usage[] =
    "Usage: breathd [OPTION]...\n"
    "Monitors breathing rate, and sends an alert when it rises.\n"
    "\n"
    "  --config FILE    read this, not " CONFIG_DEFAULT_PATH "\n"
    "  --check-config   check the config and the files that it names, and exit\n"
    "  --speed FACTOR   play a recording or simulation at this many times real time\n"
    "  --stay           keep running after its end\n"
    "  --version\n"
    "\n"
    "Not a certified medical device, and not an emergency alarm.\n";

struct arguments {
    const char *config_path;
    bool check_only, stay;
    double speed;
};

_Noreturn static void exit_with(FILE *out, const char *text, int status)
{
    fputs(text, out);
    exit(status);
}

static struct arguments read_arguments(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"check-config", no_argument, NULL, 't'},
        {"speed", required_argument, NULL, 'x'},
        {"stay", no_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    struct arguments arguments = {.config_path = CONFIG_DEFAULT_PATH};
    for (int option; (option = getopt_long(argc, argv, "c:h", options, NULL)) != -1;) {
        if (option == 'c')
            arguments.config_path = optarg;
        else if (option == 't')
            arguments.check_only = true;
        else if (option == 's')
            arguments.stay = true;
        else if (option == 'h' || option == 'v')
            exit_with(stdout, option == 'h' ? usage : "breathd " BREATHD_VERSION "\n",
                      EXIT_SUCCESS);
        else if (option != 'x')
            exit_with(stderr, usage, EXIT_USAGE);
        else if (!text_to_number(optarg, &arguments.speed) || arguments.speed < 0.01)
            exit_with(stderr, "breathd: --speed takes a number from 0.01 up\n", EXIT_USAGE);
    }
    if (arguments.check_only && optind == argc - 1)
        arguments.config_path = argv[optind++];
    if (optind < argc)
        exit_with(stderr, usage, EXIT_USAGE);
    return arguments;
}

/* The daemon has no use for these, so a mistake in them stops only this check. */
static bool check_join(const struct config *config, struct error *error)
{
    struct join_code code;
    if (!*config->join.code)
        return true;
    if (!join_code_parse(config->join.code, &code, error))
        return FAIL_AT(error, "%s: join.code", config->path);
    return *config->join.ward || FAIL(error, "%s: join.code needs join.ward", config->path);
}

static int check_config(const char *path)
{
    AUTO(free) struct config *config = memory_new(1, sizeof *config);
    struct error error;
    if (!reload_read_config(config, path, &error) || !reload_check_files(config, &error) ||
        !check_join(config, &error)) {
        fprintf(stderr, "breathd: %s\n", error.text);
        return EXIT_FAILURE;
    }
    printf("The config is good: the %s profile, with %zu receiver%s.\n",
           profile_names[config->profile], config->receiver_count,
           config->receiver_count == 1 ? "" : "s");
    printf("gateway_id: %s\n", config->identity.gateway_id);
    if (*config->join.code)
        printf("join: %s\n", config->join.ward);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    struct arguments arguments = read_arguments(argc, argv);
    if (arguments.check_only)
        return check_config(arguments.config_path);
    umask(umask(0) | S_IRWXO); /* the database is a health record */
    return daemon_run(arguments.config_path, arguments.speed, arguments.stay);
}
