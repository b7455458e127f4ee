#include "cli/action.h"

#include <pwd.h>
#include <string.h>

#include "cli/client.h"
#include "cli/options.h"
#include "trend/timeline.h"

/* The person, rather than the root whom sudo made of them. */
static const char *login_name(void)
{
    const char *name = getenv("SUDO_USER");
    const struct passwd *user = getpwuid(getuid());
    return name && *name ? name : user ? user->pw_name : "";
}

enum status action_run(const struct command *command, const char *done, int argc, char **argv,
                       struct error *error)
{
    const char *config_path = NULL, *by = login_name(), *note = "";
    const struct cli_option options[] = {
        {"by", "NAME", "who decided it (default: your login name)", .text = &by},
        {"note", "TEXT", "what was found or done, for the report", .text = &note},
        CONFIG_OPTION(&config_path),
        {0},
    };
    if (!options_parse(command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    struct action room;
    if (strlen(by) >= sizeof room.by || strlen(note) >= sizeof room.note)
        return USAGE(error, "--by may have %zu bytes, and --note %zu", sizeof room.by - 1,
                     sizeof room.note - 1);
    AUTO(free) struct config *config = client_config(config_path, error);
    if (!config)
        return STATUS_FAILED;
    json_t *request = json_pack("{ss so so}", "command", command->name, "by", json_text(by), "note",
                                json_text(note));
    json_auto_t *reply = client_ask(config, request, error);
    if (reply)
        puts(done);
    return status_of(reply != NULL);
}
