/* breathctl outbox: what waits for each receiver, and why. */
#include "storage/outbox.h"

#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "base/text.h"
#include "cli/client.h"
#include "cli/options.h"
#include "cli/table.h"
#include "storage/open.h"

enum task {
    TASK_LIST,
    TASK_RETRY,
    TASK_DROP,
};

static const char *const task_names[] = {"list", "retry", "drop", NULL};

static const struct column columns[] = {
    {"time", .width = -25},
    {"receiver", .width = -10},
    {"type", .width = -25},
    {"state", .width = -10},
    {"attempts"},
    {"due", .width = -25},
    {"id", .width = -36},
    {"cause", .width = -1},
    {0},
};

static void print_entry(struct table *table, const struct outbox_entry *entry)
{
    bool later = entry->state != OUTBOX_DELIVERED && entry->due_s > time(NULL);
    table_text(table, civil_time_text(entry->time_s).text);
    table_text(table, entry->receiver);
    table_text(table, entry->type);
    table_text(table, outbox_state_names[entry->state]);
    table_number(table, entry->attempts);
    struct civil_text due = civil_time_text(entry->due_s);
    table_text(table, later ? due.text : NULL);
    table_text(table, entry->id);
    table_text(table, entry->cause[0] ? entry->cause : NULL);
}

static bool list(const struct config *config, const char *receiver, bool all, enum format format,
                 struct error *error)
{
    AUTO(store_close) struct store *store = store_open_read_only(config->storage.database, error);
    if (!store)
        return false;
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_list(store, all, &count);
    if (!store_check(store, error))
        return false;
    bool is_whole = client_check_saved(config, error);
    if (count == 0 && format == FORMAT_TEXT) {
        if (is_whole)
            puts("Nothing is waiting.");
        return is_whole;
    }
    CLEANUP(table_finish) struct table table;
    table_init(&table, format, columns);
    for (size_t i = 0; i < count; i++)
        if (!receiver[0] || strcmp(receiver, entries[i].receiver) == 0)
            print_entry(&table, &entries[i]);
    return is_whole;
}

/* Retries or drops. The daemon's command has the task's name. */
static bool change(const struct config *config, enum task task, const char *receiver,
                   const char *id, struct error *error)
{
    json_auto_t *reply = client_ask(config,
                                    json_pack("{ss so so}", "command", task_names[task], "receiver",
                                              json_text(receiver), "id", json_text(id)),
                                    error);
    if (!reply)
        return false;
    double count = json_get_number(reply, "count");
    if (count == 0 && task == TASK_DROP)
        return FAIL(error, "%s for receiver '%s'",
                    *id ? "no message with that id waits" : "nothing waits", receiver);
    if (count == 0 && *id)
        return FAIL(error, "no undelivered message has the id '%s'", id);
    printf("Messages %s: %.0f.\n", task == TASK_DROP ? "given up" : "being tried again now", count);
    return true;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    const char *receiver = "";
    int format = FORMAT_TEXT;
    bool all = false;
    const struct cli_option options[] = {
        CONFIG_OPTION(&path),
        FORMAT_OPTION(&format),
        {"receiver", "NAME", "only this one's queue", .text = &receiver},
        {"all", .help = "list delivered alerts too", .flag = &all},
        {0},
    };
    struct operands words = {.max = 2};
    if (!options_parse(&outbox_command, options, argc, argv, &words, error))
        return STATUS_USAGE;
    int task = words.count > 0 ? text_choice(words.words[0], task_names) : TASK_LIST;
    const char *id = words.count > 1 ? words.words[1] : "";
    if (task < 0 || (task == TASK_LIST && words.count > 1))
        return USAGE(error, "expected list, retry or drop, not '%s'",
                     task < 0 ? words.words[0] : id);
    if (task == TASK_DROP && !*receiver)
        return USAGE(error, "drop needs --receiver");
    AUTO(free) struct config *config = client_config(path, error);
    if (!config)
        return STATUS_FAILED;
    if (task == TASK_LIST)
        return status_of(list(config, receiver, all, format, error));
    return status_of(change(config, task, receiver, id, error));
}

const struct command outbox_command = {"outbox", "[list | retry [ID] | drop [ID]]",
                                       "List undelivered messages, retry them or give them up",
                                       run};
