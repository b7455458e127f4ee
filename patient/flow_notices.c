#include "patient/flow_notices.h"

#include <math.h>

#include "base/settings/oxygen.h"
#include "patient/notices.h"
#include "uplink/message/flow.h"

/* Longer than a walk or a shower, for which a patient may turn the flow up and back. */
static const double LASTS_S = HOUR_S;
/* Nobody on oxygen keeps moving for this long, so the flow for it has been left on. */
static const double LONGEST_EXERTION_S = 3 * HOUR_S;
/* Of the tolerance, so that a flow on the limit does not open and end the notice by turns. */
static const double MARGIN_SHARE = 0.25;

double flow_notices_add(struct patient *patient, double l_min, double start_s)
{
    if (signal_is_possible(&signal_catalogue[SIGNAL_FLOW], l_min))
        trace_add(&patient->traces[SIGNAL_FLOW], start_s, fmax(0, patient->open.until_s - start_s),
                  l_min);
    return l_min >= NO_FLOW_L_MIN ? l_min : NAN;
}

static void write_finding(struct transaction *work, const void *finding)
{
    struct news news = news_of_flow(finding);
    notices_tell(work, &news);
}

static struct sustained_limit high_limit(double most_l_min, double lasts_s)
{
    double tolerance = oxygen_flow_tolerance_l_min(most_l_min);
    return (struct sustained_limit){LIMIT_AT_OR_ABOVE, most_l_min + tolerance, lasts_s,
                                    MARGIN_SHARE * tolerance};
}

static struct sustained_limit low_limit(const struct patient *patient, double least_l_min)
{
    if (isnan(least_l_min))
        return (struct sustained_limit){
            LIMIT_UNDER, patient->settings.beside_concentrator ? NO_FLOW_L_MIN : 0, LASTS_S};
    double tolerance = oxygen_flow_tolerance_l_min(least_l_min);
    return (struct sustained_limit){LIMIT_UNDER, least_l_min - tolerance, LASTS_S,
                                    MARGIN_SHARE * tolerance};
}

/* The flow if it is more than exertion explains, in size or in length. */
static struct sustained past_exertion(const struct trace *trace, const struct flow_range *range,
                                      int64_t now_s)
{
    struct sustained_limit larger = high_limit(range->exertion_l_min, LASTS_S);
    struct sustained_limit longer = high_limit(range->most_l_min, LONGEST_EXERTION_S);
    struct sustained flow = sustained_judge(&larger, trace->steps, trace->count, now_s);
    return flow.state == SUSTAINED_BEYOND
               ? flow
               : sustained_judge(&longer, trace->steps, trace->count, now_s);
}

static void judge(struct patient *patient, struct flow_finding finding, int64_t now_s)
{
    const struct trace *trace = &patient->traces[SIGNAL_FLOW];
    bool is_high = finding.kind == NOTICE_FLOW_HIGH;
    bool is_open = patient->notices.of[finding.kind].open;
    struct sustained_limit limit = is_high ? high_limit(finding.prescribed.most_l_min, LASTS_S)
                                           : low_limit(patient, finding.prescribed.least_l_min);
    finding.flow = sustained_judge(&limit, trace->steps, trace->count, now_s);
    if (is_high && !is_open && finding.flow.state == SUSTAINED_BEYOND)
        finding.flow = past_exertion(trace, &finding.prescribed, now_s);
    finding.stage = !is_open ? STAGE_OPENED : isnan(limit.value) ? STAGE_CLOSED : STAGE_RESOLVED;
    if (finding.stage == STAGE_CLOSED ||
        finding.flow.state == (is_open ? SUSTAINED_ENDED : SUSTAINED_BEYOND))
        patient_write(patient, write_finding, &finding);
}

void flow_notices_judge(struct patient *patient, int64_t now_s)
{
    if (patient->traces[SIGNAL_FLOW].count == 0 && !patient->notices.of[NOTICE_FLOW_HIGH].open)
        return;
    struct prescription prescribed = patient_prescription(patient).values;
    struct flow_finding finding = {.prescribed = prescription_flow_range(&prescribed)};
    /* One that ends is told before one that opens, so that the last message is the true one. */
    bool low_first = patient->notices.of[NOTICE_FLOW_LOW].open;
    finding.kind = low_first ? NOTICE_FLOW_LOW : NOTICE_FLOW_HIGH;
    judge(patient, finding, now_s);
    finding.kind = low_first ? NOTICE_FLOW_HIGH : NOTICE_FLOW_LOW;
    judge(patient, finding, now_s);
}
