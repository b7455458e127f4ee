#include "ward/notify/bulletin.h"

#include "base/civil.h"
#include "ward/notify/backlog.h"
#include "ward/token.h"

void bulletin_add(struct bulletin *bulletin, unsigned audience, struct bulletin_item item)
{
    const char *url = bulletin->settings->url;
    json_auto_t *entry = json_pack(
        "{ss ss+ sb so}", "kind", item.kind, "title", item.title,
        item.is_test_data ? " (simulated data)" : "", "test_data", item.is_test_data, "link",
        item.patient ? json_sprintf("%s/patients/%lld", url, (long long)item.patient)
                     : json_sprintf("%s%s", url, item.path));
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++) {
        if (!(audience & TO(channel)))
            continue;
        if (!bulletin->items[channel])
            bulletin->items[channel] = json_array();
        json_array_append(bulletin->items[channel], entry);
    }
}

unsigned bulletin_menders(const struct bulletin *bulletin)
{
    return channel_is_set(bulletin->settings, CHANNEL_MAIL_TECHNICIANS)
               ? TO(CHANNEL_WEBHOOK) | TO_TECHNICIANS
               : TO_NURSES;
}

static json_t *notification_of(json_t *items, int64_t now_s)
{
    char subject[200];
    snprintf(subject, sizeof subject, "breathd ward: %s",
             json_get_text(json_array_get(items, 0), "title"));
    if (json_array_size(items) > 1)
        text_append(subject, sizeof subject, ", and %zu more", json_array_size(items) - 1);
    AUTO(free) char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        abort(); /* out of memory, as in base/memory.h */
    for (size_t i = 0; i < json_array_size(items); i++)
        fprintf(out, "%s: %s\n", json_get_text(json_array_get(items, i), "title"),
                json_get_text(json_array_get(items, i), "link"));
    fclose(out);
    return json_pack("{ss% ss ss ss sO}", "id", token_random().text, (size_t)32, "timestamp",
                     civil_time_text(now_s).text, "subject", subject, "text", text, "items", items);
}

void bulletin_queue(const struct bulletin *bulletin, struct store *db, int64_t now_s)
{
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++) {
        if (bulletin->items[channel]) {
            json_auto_t *notification = notification_of(bulletin->items[channel], now_s);
            backlog_add(db, bulletin->settings, channel, notification, now_s);
        }
    }
}

void bulletin_finish(struct bulletin *bulletin)
{
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        json_decref(TAKE(bulletin->items[channel]));
}

json_t *bulletin_of_one(const struct ward_settings *settings, struct bulletin_item item,
                        int64_t now_s)
{
    CLEANUP(bulletin_finish) struct bulletin bulletin = {settings};
    bulletin_add(&bulletin, TO(CHANNEL_WEBHOOK), item);
    return notification_of(bulletin.items[CHANNEL_WEBHOOK], now_s);
}
