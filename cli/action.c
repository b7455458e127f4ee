/* breathctl ack and breathctl rebaseline. */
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

/* `done` is printed once the daemon has agreed. */
static enum status run(const struct command *command, const char *done, int argc, char **argv,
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

static enum status run_ack(int argc, char **argv, struct error *error)
{
    return run(&ack_command,
               "Acknowledged. An alert stays open until its cause ends, and is sent again "
               "if it gets worse.",
               argc, argv, error);
}

const struct command ack_command = {
    .name = "ack",
    .summary = "Record that the open alerts were seen, and put the lamp out",
    .run = run_ack,
};

static enum status run_rebaseline(int argc, char **argv, struct error *error)
{
    return run(&rebaseline_command,
               "The usual rate is learnt again from the next slot, and any open breathing "
               "alert or use notice is closed.\n"
               "Alerts go on meanwhile: against the old baseline for three days, then "
               "against a provisional one.",
               argc, argv, error);
}

const struct command rebaseline_command = {
    .name = "rebaseline",
    .summary = "Learn the usual rate again, after a discharge or a new therapy",
    .run = run_rebaseline,
};
