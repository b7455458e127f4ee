#include "ward/notify/channel.h"

#include "ward/notify/mail.h"

#define SETTING(name) offsetof(struct ward_settings, name)

static const struct {
    const char *name;
    size_t setting;
} CHANNELS[NOTIFY_CHANNELS] = {
    [CHANNEL_WEBHOOK] = {"webhook", SETTING(webhook_url)},
    [CHANNEL_MAIL_NURSES] = {"mail_nurses", SETTING(mail_nurses)},
    [CHANNEL_MAIL_TECHNICIANS] = {"mail_technicians", SETTING(mail_technicians)},
    [CHANNEL_MAIL_ESCALATION] = {"mail_escalation", SETTING(mail_escalation)},
};

const char *channel_name(enum notify_channel channel)
{
    return CHANNELS[channel].name;
}

static const char *setting_of(const struct ward_settings *settings, enum notify_channel channel)
{
    return (const char *)settings + CHANNELS[channel].setting;
}

bool channel_is_set(const struct ward_settings *settings, enum notify_channel channel)
{
    return *setting_of(settings, channel);
}

json_t *channel_recipients(const struct ward_settings *settings, enum notify_channel channel)
{
    if (channel == CHANNEL_WEBHOOK && channel_is_set(settings, channel))
        return json_pack("[s]", "the webhook");
    return mail_addresses(setting_of(settings, channel));
}
