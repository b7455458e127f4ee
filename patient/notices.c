#include "patient/notices.h"

#include "patient/queue.h"
#include "patient/status.h"
#include "storage/notices.h"
#include "storage/outbox.h"

static void send(struct transaction *work, const struct notice *notice, struct news *news)
{
    const struct notice_type *type = &notice_types[notice->kind];
    /* "Back to usual" speaks of one measurement, and must not pass for more. */
    if (news->stage == STAGE_RESOLVED && type->group == NOTICE_GROUP_BREATHING) {
        struct patient_status status = patient_status_load(work->patient);
        if (status.code != PATIENT_STABLE)
            SAY(news, " Overall: %s.", words_in_sentence(status.headline).text);
    }
    json_t *message = message_notice(&work->sender, notice, news);
    bool is_dated_and_clinical = !notice_is_fault(notice->kind) && !type->ends_when_acknowledged;
    if (is_dated_and_clinical &&
        (notice->open || json_is_object(json_object_get(news->data, "evidence"))))
        queue_attach_report(work, message, work->patient->open.slot.id.day);
    if (notice->open && type->lights_lamp)
        work->record.acknowledged_s = 0;
    queue_message(work, message);
    if (!notice->open && notice_is_fault(notice->kind))
        queue_clearances(work);
}

void notices_tell_all(struct transaction *work, struct news *news, size_t count)
{
    struct notices notices = store_notices(work->store);
    for (size_t i = 0; i < count; i++) {
        struct notice *notice = &notices.of[news[i].kind];
        *notice = notice_after(&work->sender, notice, &news[i]);
        store_put_notice(work->store, notice);
    }
    for (size_t i = 0; i < count; i++) {
        send(work, &notices.of[news[i].kind], &news[i]);
        news_finish(&news[i]);
    }
}

void notices_tell(struct transaction *work, struct news *news)
{
    notices_tell_all(work, news, 1);
}

bool notices_were_told(struct transaction *work, const struct notice *notice, struct news *news)
{
    struct notice after = notice_after(&work->sender, notice, news);
    json_auto_t *message = message_notice(&work->sender, &after, news);
    news_finish(news);
    return outbox_has(work->store, json_get_text(message, "id"));
}

static void end_silently(struct transaction *work, enum notice_kind kind)
{
    store_put_notice(work->store, &(struct notice){kind, .open = false});
}

void notices_close(struct transaction *work, enum notice_kind kind, enum closure closure)
{
    struct notice notice = store_notice(work->store, kind);
    if (!notice.open)
        return;
    if (notice_types[kind].ends_when_acknowledged) {
        end_silently(work, kind);
        return;
    }
    char what[128] = "";
    WRITE(what, "\"%s\"", notice_title(&notice));
    struct news news = news_of_closure(&notice, closure, what, "that it has passed");
    notices_tell(work, &news);
}

void notices_close_all(struct transaction *work, enum closure closure)
{
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (closure == CLOSURE_REBASELINE ? notice_types[kind].ends_with_baseline
                                          : !notice_is_fault(kind))
            notices_close(work, kind, closure);
}

void notices_acknowledge(struct transaction *work)
{
    work->record.acknowledged_s = work->sender.now_s;
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (notice_types[kind].ends_when_acknowledged)
            end_silently(work, kind);
}

static bool lights_lamp(enum notice_kind kind)
{
    return notice_types[kind].lights_lamp;
}

bool notices_light_lamp(const struct patient *patient)
{
    return !patient->record.acknowledged_s && notices_any(&patient->notices, lights_lamp);
}

static void recall_from_messages(struct store *store, struct notices *notices)
{
    size_t count;
    AUTO(free) struct open_alarm *alarms = outbox_open_alarms(store, ALARMS_NOT_ENDED, &count);
    while (count-- > 0) {
        AUTO(free) char *body = outbox_body(store, alarms[count].serial);
        json_auto_t *message = body ? json_loads(body, 0, NULL) : NULL;
        enum notice_kind kind = message_notice_kind(message);
        if (kind < NOTICE_KINDS && !notices->of[kind].open)
            notices->of[kind] = message_open_notice(message, kind, alarms[count].time_s);
    }
}

void notices_restore(struct patient *patient)
{
    struct store *store = patient->store;
    if (!patient->record.id_seed[0]) { /* nothing has been written since the daemon started */
        patient->notices = store_notices(store);
        recall_from_messages(store, &patient->notices);
    }
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (patient->notices.of[kind].open)
            store_put_notice(store, &patient->notices.of[kind]);
}
