#include "cli/action.h"

#include <pwd.h>
#include <string.h>

#include "cli/client.h"
#include "trend/timeline.h"

/* The person, rather than the root whom sudo made of them. */
static const char *login_name(void)
{
    const char *name = getenv("SUDO_USER");
    const struct passwd *user = getpwuid(getuid());
    return name && *name ? name : user ? user->pw_name : "";
}

struct action_author action_default_author(void)
{
    return (struct action_author){login_name(), ""};
}

bool action_check_author(const struct action_author *author, struct error *error)
{
    struct action room;
    if (strlen(author->by) >= sizeof room.by || strlen(author->note) >= sizeof room.note)
        return FAIL(error, "--by may have %zu bytes, and --note %zu", sizeof room.by - 1,
                    sizeof room.note - 1);
    return true;
}

json_t *action_request(const struct command *command, const struct action_author *author)
{
    return json_pack("{ss so so}", "command", command->name, "by", json_text(author->by), "note",
                     json_text(author->note));
}

enum status action_run(const struct command *command, const char *done, int argc, char **argv,
                       struct error *error)
{
    const char *config_path = NULL;
    struct action_author author = action_default_author();
    const struct cli_option options[] = {AUTHOR_OPTIONS(&author), CONFIG_OPTION(&config_path), {0}};
    if (!options_parse(command, options, argc, argv, NULL, error) ||
        !action_check_author(&author, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(config_path, error);
    if (!config)
        return STATUS_FAILED;
    json_auto_t *reply = client_ask(config, action_request(command, &author), error);
    if (reply)
        puts(done);
    return status_of(reply != NULL);
}
