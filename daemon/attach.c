#include "daemon/attach.h"

#include "daemon/daemon.h"
#include "report/report.h"
#include "storage/findings.h"
#include "uplink/payload.h"

static bool is_asked_for(const struct config *config, const json_t *message)
{
    for (size_t i = 0; i < config->receiver_count; i++)
        if (config->receivers[i].attach_report && payload_is_wanted(message, &config->receivers[i]))
            return true;
    return false;
}

void attach_report(struct job *job, json_t *message, int32_t today)
{
    const struct config *config = &job->daemon->config;
    if (!is_asked_for(config, message))
        return;
    CLEANUP(timeline_finish)
    struct timeline days = store_timeline(job->store, today - REPORT_DAYS + 1, today);
    struct report report = {
        .shown = &days,
        .latest = &days,
        .identity = job->sender.identity,
        .slots = &config->slots,
        .use = &config->use,
        .now_s = job->sender.now_s,
        .baseline_from_s = job->patient.baseline_from_s,
        .acknowledged_s = 0, /* nobody has seen this news yet */
        .is_replay = job->daemon->clock.is_virtual,
    };
    AUTO(free) char *html = NULL;
    size_t size;
    FILE *out = open_memstream(&html, &size);
    if (!out)
        return; /* the alert matters more than its report */
    report_print_html(out, &report);
    if (fclose(out) == 0)
        message_attach_report(message, html);
}
