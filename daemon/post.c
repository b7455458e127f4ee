#include "daemon/post.h"

#include <math.h>
#include <string.h>

#include "daemon/daemon.h"
#include "storage/outbox.h"
#include "uplink/payload.h"

struct sender post_sender(const struct daemon *daemon, const char *epoch)
{
    const struct config *config = &daemon->config;
    int64_t now_s = clock_wall_s(&daemon->clock);
    if (!daemon->clock.trusted) /* it is at least as late as the last thing recorded */
        now_s = (int64_t)fmax((double)now_s, daemon->recorder.open.until_s);
    double prescribed_h = config->use.prescribed_h > 0 ? config->use.prescribed_h : NAN;
    return (struct sender){&config->identity, epoch, now_s, prescribed_h};
}

static bool is_about(const json_t *message, enum topic topic)
{
    return strcmp(json_get_text(message, "topic"), topic_names[topic]) == 0;
}

static bool is_wanted(const struct config *config, const json_t *message)
{
    for (size_t i = 0; i < config->receiver_count; i++)
        if (payload_is_wanted(message, &config->receivers[i]))
            return true;
    return false;
}

static void queue(struct job *job, json_t *given, int64_t due_s)
{
    json_auto_t *message = given;
    const struct config *config = &job->daemon->config;
    if (is_about(message, TOPIC_SUMMARY) && !is_wanted(config, message))
        return;
    AUTO(free) char *body = json_dumps(message, JSON_COMPACT | JSON_DIGITS);
    int64_t serial = outbox_add(job->store, &(struct new_message){
                                                .id = json_get_text(message, "id"),
                                                .type = json_get_text(message, "type"),
                                                .topic = json_get_text(message, "topic"),
                                                .sentence = json_get_text(message, "sentence"),
                                                .body = body,
                                                .time_s = job->sender.now_s,
                                            });
    if (!serial)
        return;
    for (size_t i = 0; i < config->receiver_count; i++)
        if (payload_is_wanted(message, &config->receivers[i]))
            outbox_queue(job->store, serial, config->receivers[i].name, due_s);
    if (is_about(message, TOPIC_CLINICAL)) /* a fault has had its own line already */
        json_array_append(job->alerts, message);
}

void post(struct job *job, json_t *message)
{
    queue(job, message, 0);
}

void post_alarm(struct job *job, json_t *message)
{
    job->patient.acknowledged_s = 0;
    store_put_patient(job->store, &job->patient);
    post(job, message);
}

void post_spread(struct job *job, json_t *message)
{
    char random_digits[9];
    snprintf(random_digits, sizeof random_digits, "%s", job->patient.epoch);
    int64_t delay_s = (int64_t)(strtoul(random_digits, NULL, 16) % SUMMARY_SPREAD_S);
    queue(job, message, job->daemon->clock.is_virtual ? 0 : job->sender.now_s + delay_s);
}

void post_announce(const json_t *alerts)
{
    size_t i;
    json_t *alert;
    json_array_foreach(alerts, i, alert) {
        journal_log(
            EVENT_ALERT,
            FIELDS({"ID", json_get_text(alert, "id")}, {"TYPE", json_get_text(alert, "type")}),
            "%s", json_get_text(alert, "sentence"));
    }
}
