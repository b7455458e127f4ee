#include "uplink/payload.h"

#include <string.h>

#include "base/text.h"
#include "uplink/command.h"
#include "uplink/fhir/bundle.h"
#include "uplink/json.h"

bool payload_is_wanted(const json_t *message, const struct receiver_settings *receiver)
{
    int topic = text_choice(json_get_text(message, "topic"), topic_names);
    const char *type = json_get_text(message, "type");
    if (strncmp(type, "command.", strlen("command.")) == 0)
        return receiver->accept_commands;
    return strcmp(type, "test_alert") == 0 || (topic >= 0 && receiver->topics[topic]);
}

/*
 * The message without what this receiver has not asked for, and with the commands that it may give.
 * It shares the message's values.
 */
static json_t *share_of(const json_t *message, const struct receiver_settings *receiver)
{
    json_t *share = json_copy((json_t *)message);
    if (!receiver->attach_report)
        json_object_del(share, "report_html");
    if (!receiver->topics[TOPIC_CLINICAL] && !receiver->topics[TOPIC_SUMMARY])
        json_object_del(share, "status");
    json_put(share, "commands", receiver->accept_commands ? command_types_json() : json_array());
    return share;
}

static json_t *next_bundle(const json_t *message, int bundle_size, struct payload *payload)
{
    CLEANUP(fhir_entries_finish) struct fhir_entries entries = fhir_entries_of(message);
    size_t count = json_array_size(entries.others);
    /* A change of settings can leave fewer entries than were sent, and no Bundle may be empty. */
    size_t from = (size_t)payload->entries_sent < count ? (size_t)payload->entries_sent : count - 1;
    /* The issue then goes alone, so that evidence which the server refuses cannot hold it back. */
    bool takes_several = count + MIN_BUNDLE_ENTRIES - 1 > (size_t)bundle_size;
    if (from == 0 && entries.has_issue && takes_several)
        bundle_size = MIN_BUNDLE_ENTRIES;
    struct fhir_bundle *bundle = fhir_bundle_new();
    size_t next = fhir_bundle_fill(bundle, &entries, from, bundle_size);
    if (from > 0)
        text_append(payload->id, sizeof payload->id, "-%zu", from);
    payload->entries_sent = (int)next;
    payload->is_last = next == count;
    return fhir_bundle_finish(bundle);
}

struct payload payload_make(const json_t *message, const struct receiver_settings *receiver,
                            int entries_sent)
{
    struct payload payload = {.entries_sent = entries_sent, .is_last = true};
    text_copy(payload.id, sizeof payload.id, json_get_text(message, "id"));
    json_auto_t *share = share_of(message, receiver);
    json_auto_t *bundle = receiver->format == RECEIVER_FHIR
                              ? next_bundle(share, receiver->bundle_size, &payload)
                              : NULL;
    payload.body = json_dumps(bundle ? bundle : share, JSON_COMPACT | JSON_DIGITS);
    return payload;
}

void payload_finish(struct payload *payload)
{
    free(TAKE(payload->body));
}
