#include "uplink/fhir/issue.h"

#include <string.h>

#include "uplink/base64.h"
#include "uplink/fhir/observation.h"
#include "uplink/message/notice.h"

enum {
    DATE_LENGTH = sizeof "2026-03-29" - 1
};

static bool is_at_stage(const struct fhir_source *source, const char *stage)
{
    const char *dot = strchr(json_get_text(source->message, "type"), '.');
    return dot && strcmp(dot + 1, stage) == 0;
}

static bool is_first(const struct fhir_source *source)
{
    return is_at_stage(source, "opened") || is_at_stage(source, "raised");
}

static bool is_open(const struct fhir_source *source)
{
    return is_first(source) || is_at_stage(source, "escalated");
}

/* FHIR wants an end that is not before the start, and can only compare like with like. */
static json_t *period_json(const struct fhir_source *source, const char *since)
{
    json_t *period = json_pack("{ss}", "start", since);
    const char *now = json_get_text(source->message, "timestamp");
    size_t length = strlen(since) == DATE_LENGTH ? strnlen(now, DATE_LENGTH) : strlen(now);
    if (!is_open(source) && strncmp(now, since, length) >= 0)
        json_put(period, "end", json_stringn(now, length));
    return period;
}

static json_t *issue_new(const struct fhir_source *source, const char *code, const char *text,
                         const char *severity)
{
    json_t *issue = json_pack("{ss}", "resourceType", "DetectedIssue");
    json_put(issue, "status", json_text(is_open(source) ? "preliminary" : "final"));
    json_put(issue, "code", fhir_concept(FHIR_OWN_CODES, code, text));
    json_put(issue, "severity", json_text(severity));
    json_put(issue, "detail", json_text(json_get_text(source->message, "sentence")));
    json_put(issue, "patient", fhir_reference(source->patient.text));
    json_put(issue, "author", fhir_reference(source->device.text));
    return issue;
}

/* Takes over `details`, which may be NULL or empty. */
static void add_evidence(json_t *issue, const char *code, const char *text, json_t *details)
{
    json_t *evidence = json_pack("{s[o]}", "code", fhir_concept(FHIR_OWN_CODES, code, text));
    if (json_array_size(details) > 0)
        json_object_set(evidence, "detail", details);
    json_decref(details);
    fhir_append(issue, "evidence", evidence);
}

static json_t *add_known(const struct fhir_source *source, const json_t *list, const char *key,
                         json_t *(*add)(const struct fhir_source *, const json_t *))
{
    json_t *references = json_array();
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_is_number(json_object_get(json_array_get(list, i), key)))
            json_array_append_new(references, add(source, json_array_get(list, i)));
    return references;
}

static void add_history(const struct fhir_source *source, json_t *issue, const json_t *evidence)
{
    const json_t *coverage = json_object_get(evidence, "coverage");
    char text[80];
    snprintf(text, sizeof text, "Breathing rates: %.0f of the last %.0f slots have one",
             json_get_number(coverage, "slots_with_rate"), json_get_number(coverage, "slots"));
    add_evidence(issue, "rates", text,
                 add_known(source, json_object_get(evidence, "slots"), "rate_bpm", fhir_slot_rate));

    const json_t *use = json_object_get(evidence, "use");
    double prescribed_h = json_get_number(use, "prescribed_h");
    snprintf(text, sizeof text, "Hours of use");
    if (prescribed_h > 0)
        snprintf(text, sizeof text, "Hours of use, against the prescribed %g a day", prescribed_h);
    add_evidence(issue, "use", text,
                 add_known(source, json_object_get(use, "days"), "use_h", fhir_day_of_use));
}

static void add_report(const struct fhir_source *source, json_t *issue, const char *html)
{
    AUTO(free) char *encoded = base64_encode(html, strlen(html));
    json_t *document =
        json_pack("{ss ss}", "resourceType", "DocumentReference", "status", "current");
    json_put(document, "subject", fhir_reference(source->patient.text));
    json_put(document, "date", json_text(json_get_text(source->message, "timestamp")));
    fhir_append(document, "content",
                json_pack("{s{ss ss}}", "attachment", "contentType", "text/html; charset=utf-8",
                          "data", encoded));
    struct uuid id = source->is_test_alert
                         ? fhir_id(source, "report", "", "")
                         : uuid_named("%s/report", json_get_text(source->message, "id"));
    fhir_add(source, id.text, document, FHIR_CREATE);
    add_evidence(issue, "report", "Report",
                 json_pack("[o]", fhir_evidence_reference("DocumentReference", id.text)));
}

static void add_all_evidence(const struct fhir_source *source, json_t *issue)
{
    const json_t *verdict = json_object_get(source->data, "verdict");
    const json_t *evidence = json_object_get(source->data, "evidence");
    const json_t *slots = json_object_get(evidence, "slots");
    const char *outcome = json_get_text(source->data, "outcome");
    const char *html = json_get_text(source->message, "report_html");
    if (json_is_object(verdict)) {
        const json_t *judged = json_array_get(slots, json_array_size(slots) - 1);
        add_evidence(issue, "verdict", "Baseline, C and rule",
                     json_pack("[o]", fhir_verdict(source, verdict, judged)));
    }
    if (json_is_object(evidence))
        add_history(source, issue, evidence);
    if (*html)
        add_report(source, issue, html);
    if (*outcome)
        add_evidence(issue, outcome, "How it ended", NULL);
}

/* `subject` is the episode, notice or fault. Takes over `issue`. */
static void add_issue(const struct fhir_source *source, json_t *issue, const json_t *subject)
{
    add_all_evidence(source, issue);
    json_put(issue, "identifiedPeriod", period_json(source, json_get_text(subject, "since")));
    /* An opening that is sent again, or late, must not undo what has happened since. */
    fhir_add(source, json_get_text(subject, "id"), issue,
             is_first(source) ? FHIR_CREATE : FHIR_UPDATE);
}

/* For an issue that no later message speaks of. Takes over `issue`. */
static void add_single_issue(const struct fhir_source *source, json_t *issue)
{
    add_all_evidence(source, issue);
    json_put(issue, "identifiedDateTime", json_text(json_get_text(source->message, "timestamp")));
    fhir_add(source, json_get_text(source->message, "id"), issue, FHIR_CREATE);
}

static const char *severity_of(const struct notice *notice, const json_t *subject)
{
    enum notice_kind kind = notice->kind;
    const char *use = json_get_text(subject, "kind");
    if (kind == NOTICE_USE && strcmp(use, "stopped") == 0)
        return "high";
    if (kind == NOTICE_USE && strcmp(use, "low") == 0)
        return "moderate";
    bool is_worse = kind != NOTICE_USE && !notice_is_fault(kind) && notice->level > 1;
    return is_worse ? "high" : notice_types[kind].severity;
}

void fhir_notice(const struct fhir_source *source)
{
    enum notice_kind kind = message_notice_kind(source->message);
    const struct notice_type *type = &notice_types[kind];
    const json_t *subject = message_notice_subject(source->message, kind);
    struct notice notice = message_open_notice(source->message, kind, 0);
    const char *title =
        type->fhir_title && !*notice.title ? type->fhir_title : notice_title(&notice);
    json_t *issue = issue_new(source, type->message_type, title, severity_of(&notice, subject));
    if (notice_is_fault(kind)) {
        fhir_append(issue, "implicated", fhir_reference(source->device.text));
        add_evidence(issue, type->key, json_get_text(subject, "remedy"), NULL);
    }
    if (type->ends_when_acknowledged) {
        json_put(issue, "status", json_text("preliminary")); /* "final" would say that it is over */
        add_single_issue(source, issue);
    } else {
        add_issue(source, issue, subject);
    }
}

void fhir_test_alert(const struct fhir_source *source)
{
    add_single_issue(source, issue_new(source, "test_alert", "Test", "low"));
}
