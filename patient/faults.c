#include "patient/faults.h"

#include <string.h>

#include "base/civil.h"
#include "base/format.h"
#include "base/stats.h"
#include "base/text.h"
#include "patient/notices.h"
#include "storage/notices.h"
#include "uplink/message/news.h"

/* Each return within a day multiplies the wait, so a loose wire gives a few lines and no flood. */
static const double FIRST_SETTLE_S = 5;
static const double SETTLE_GROWTH = 6;
static const double MAX_SETTLE_S = 6 * HOUR_S;

void faults_start(struct patient *patient)
{
    patient->notices = store_notices(patient->store);
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++) {
        struct fault *fault = &patient->faults[kind];
        if (!notice_is_fault(kind) || !patient->notices.of[kind].open || fault->open)
            continue;
        fault->present = fault->open = true;
        text_copy(fault->sentence, sizeof fault->sentence, patient->notices.of[kind].sentence);
    }
}

void fault_report(struct patient *patient, enum notice_kind kind, const char *format, ...)
{
    char cause[400];
    FORMAT_PRINTABLE(cause, format);

    const struct notice_type *type = &notice_types[kind];
    struct fault *fault = &patient->faults[kind];
    snprintf(fault->sentence, sizeof fault->sentence, "%s: %s.", type->fault.problem, cause);
    if (!fault->logged) {
        char line[EVENT_TEXT_SIZE] = "";
        WRITE(line, "%s", fault->sentence);
        if (!strstr(cause, "; ")) /* an error has a remedy of its own, which is the more exact */
            WRITE(line, " %s", type->remedy);
        events_add_fault(&patient->events, kind, cause, line);
    }
    fault->present = fault->logged = true;
    if (fault->open)
        return;
    double now_s = patient->now.steady_s;
    bool came_back = fault->gone_s > 0 && now_s - fault->gone_s < DAY_S;
    fault->settle_s =
        came_back ? stats_clamp(fault->settle_s * SETTLE_GROWTH, FIRST_SETTLE_S, MAX_SETTLE_S) : 0;
    fault->open = true;
    fault->opened_s = now_s;
}

void fault_clear(struct patient *patient, enum notice_kind kind)
{
    struct fault *fault = &patient->faults[kind];
    if (fault->present)
        fault->gone_s = patient->now.steady_s;
    fault->present = false;
}

static int64_t since_s(const struct patient *patient, enum notice_kind kind)
{
    if (patient->notices.of[kind].open)
        return patient->notices.of[kind].since_s;
    return patient_now_s(patient) -
           (int64_t)(patient->now.steady_s - patient->faults[kind].opened_s);
}

struct fault_news {
    enum notice_kind kind;
    const char *problem;
    int64_t since_s;
};

/* Its start makes its id, and a clock without a battery can give the same start at every boot. */
static void raise_alert(struct transaction *work, const void *context)
{
    struct fault_news fault = *(const struct fault_news *)context;
    struct news news = news_of_fault(fault.kind, fault.problem, fault.since_s);
    while (notices_were_told(work, &(struct notice){0}, &news))
        news = news_of_fault(fault.kind, fault.problem, ++fault.since_s);
    news = news_of_fault(fault.kind, fault.problem, fault.since_s);
    notices_tell(work, &news);
}

static void end_alert(struct transaction *work, const void *context)
{
    const struct fault_news *fault = context;
    struct news news = news_of_cleared_fault(fault->kind, fault->problem);
    notices_tell(work, &news);
}

static void advance(struct patient *patient, enum notice_kind kind)
{
    const struct notice_type *type = &notice_types[kind];
    struct fault *fault = &patient->faults[kind];
    struct fault_news news = {kind, fault->sentence, since_s(patient, kind)};
    bool is_told = patient->notices.of[kind].open;
    double now_s = patient->now.steady_s;
    if (fault->present && !is_told && now_s - fault->opened_s >= type->fault.alert_after_s) {
        if (!patient_write(patient, raise_alert, &news))
            fault->opened_s = now_s + MINUTE_S; /* the next try comes no sooner */
    } else if (!fault->present && now_s - fault->gone_s >= fault->settle_s) {
        fault->open = fault->logged = false;
        events_add(&patient->events, EVENT_FAULT_CLEARED, FIELDS({"FAULT", type->key}), "%s",
                   type->fault.ended);
        if (is_told && !patient_write(patient, end_alert, &news)) {
            fault->open = true; /* or nothing would ever end its notice */
            fault->gone_s = now_s + MINUTE_S;
        }
    }
}

void faults_tick(struct patient *patient)
{
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (fault_is_open(patient, kind))
            advance(patient, kind);
}

bool fault_is_open(const struct patient *patient, enum notice_kind kind)
{
    return patient->faults[kind].open;
}

json_t *faults_json(const struct patient *patient)
{
    json_t *list = json_array();
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (fault_is_open(patient, kind))
            json_array_append_new(list,
                                  json_pack("{ss so ss so}", "code", notice_types[kind].key,
                                            "sentence", json_text(patient->faults[kind].sentence),
                                            "remedy", notice_types[kind].remedy, "since",
                                            json_time(since_s(patient, kind))));
    return list;
}
