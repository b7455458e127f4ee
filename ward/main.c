/* breathd-ward: the nurses' list, and the commands that look after it. */
#include <getopt.h>
#include <grp.h>
#include <libgen.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "ward/admin.h"
#include "ward/store/backups.h"
#include "ward/store/tables.h"

enum {
    EXIT_USAGE = 2,
    EXIT_CONFIG = 78, /* the unit does not restart after it */
};

static int print_usage(FILE *out, int status)
{
    fputs("Usage: breathd-ward [--config FILE] COMMAND\n\n", out);
    for (const struct admin_command *command = admin_commands; command->name; command++)
        fprintf(out, "  %s %-*s %s\n", command->name, 21 - (int)strlen(command->name),
                command->operands, command->help);
    fputs("\n  -c, --config FILE      in place of " WARD_CONFIG_PATH "\n"
          "  -h, --help\n"
          "      --version\n",
          out);
    return status;
}

static int fail_with(const struct error *error, int status)
{
    fprintf(stderr, "breathd-ward: %s\n", error->text);
    return status;
}

/* Twice and unseen at a terminal; otherwise the first line of standard input. */
static bool read_password(char *password, int size, struct error *error)
{
    if (!isatty(STDIN_FILENO)) {
        if (!fgets(password, size, stdin))
            return FAIL(error, "give the password on standard input");
        password[strcspn(password, "\r\n")] = '\0';
        return true;
    }
    const char *typed = getpass("Password: ");
    text_copy(password, (size_t)size, typed ? typed : "");
    typed = getpass("Once more: ");
    return (typed && strcmp(password, typed) == 0) || FAIL(error, "the two passwords differ");
}

/* Files that root made in the service's folder would be closed to the service. */
static bool become_owner(const char *database, struct error *error)
{
    char path[WARD_SETTING_SIZE];
    text_copy(path, sizeof path, database);
    const char *folder = dirname(path);
    struct stat status;
    if (stat(folder, &status) != 0 || access(folder, W_OK) != 0)
        return FAIL(error, "%s: %m; the database's folder must exist, and this may need sudo",
                    folder);
    if (geteuid() != 0 || status.st_uid == 0)
        return true;
    return (setgroups(0, NULL) == 0 && setgid(status.st_gid) == 0 && setuid(status.st_uid) == 0) ||
           FAIL(error, "cannot become the owner of %s: %m", folder);
}

static void find_who(char *who, size_t size)
{
    const char *by_sudo = getuid() == 0 ? getenv("SUDO_USER") : NULL;
    const struct passwd *user = getpwuid(getuid());
    snprintf(who, size, "shell:%s", by_sudo ? by_sudo : user ? user->pw_name : "unknown");
}

static bool run_in_transaction(const struct admin_command *command, struct admin_call *call,
                               struct error *error)
{
    AUTO(free) char *text = NULL;
    size_t size;
    call->out = open_memstream(&text, &size);
    if (!call->out)
        return FAIL(error, "%m");
    store_begin(call->db);
    bool is_done = command->run(call, error);
    fclose(call->out);
    return store_commit(call->db, error) == STORE_OK && is_done && fputs(text, stdout) >= 0;
}

static bool run_command(const struct admin_command *command, char **operands,
                        const struct ward_settings *settings, struct error *error)
{
    char who[64];
    find_who(who, sizeof who);
    struct admin_call call = {NULL, settings, operands, who, time(NULL), .out = stdout};
    if (command->kind == ADMIN_PASSWORD &&
        !read_password(call.password, sizeof call.password, error))
        return false;
    umask(S_IRWXG | S_IRWXO);
    if (!become_owner(settings->database, error))
        return false;
    if (command->kind == ADMIN_UNOPENED)
        return command->run(&call, error);
    AUTO(store_close) struct store *db = tables_open(settings->database, error);
    if (!db)
        return false;
    call.db = db;
    bool is_done = command->kind == ADMIN_WRITES || command->kind == ADMIN_PASSWORD
                       ? run_in_transaction(command, &call, error)
                       : command->run(&call, error);
    struct error unsaved;
    if (is_done && command->kind == ADMIN_WRITES &&
        !backups_copy_enrolments(db, settings, &unsaved))
        fail_with(&unsaved, 0); /* the service tries again */
    return is_done && (fflush(stdout) == 0 || FAIL(error, "standard output: %m"));
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {NULL},
    };
    const char *config = NULL;
    for (int option; (option = getopt_long(argc, argv, "c:h", options, NULL)) >= 0;) {
        if (option == 'v')
            return puts("breathd-ward " BREATHD_VERSION) < 0;
        if (option != 'c')
            return option == 'h' ? print_usage(stdout, 0) : print_usage(stderr, EXIT_USAGE);
        config = optarg;
    }
    const struct admin_command *command = admin_commands;
    while (command->name && (optind == argc || strcmp(command->name, argv[optind]) != 0))
        command++;
    int count = argc - optind - 1;
    if (!command->name || count < command->min_operands || count > command->max_operands)
        return print_usage(stderr, EXIT_USAGE);

    struct ward_settings settings;
    struct error error = {"standard output could not be written"};
    if (!ward_settings_load(config, &settings, &error) ||
        !civil_use_zone(settings.timezone, &error))
        return fail_with(&error, EXIT_CONFIG);
    return run_command(command, argv + optind + 1, &settings, &error)
               ? EXIT_SUCCESS
               : fail_with(&error, EXIT_FAILURE);
}
