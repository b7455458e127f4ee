#include "uplink/message/flow.h"

#include <math.h>

#include "base/settings/oxygen.h"

static void say_figures(struct news *news, const struct flow_finding *finding)
{
    SAY(news, ": %.1f L/min, where ", finding->flow.median);
    const struct flow_range *range = &finding->prescribed;
    if (isnan(range->least_l_min))
        SAY(news, "the prescribed flow is not known");
    else if (range->least_l_min == range->most_l_min)
        SAY(news, "%g L/min is prescribed", range->least_l_min);
    else
        SAY(news, "%g to %g L/min is prescribed", range->least_l_min, range->most_l_min);
    if (range->exertion_l_min > range->most_l_min)
        SAY(news, ", and %g only on exertion", range->exertion_l_min);
    SAY(news, ".");
}

static void say_opening(struct news *news, const struct flow_finding *finding)
{
    bool is_high = finding->kind == NOTICE_FLOW_HIGH;
    bool has_stopped = finding->flow.median < NO_FLOW_L_MIN;
    SAY(news, "%s since %s",
        is_high       ? "The oxygen flow has been above the prescription"
        : has_stopped ? "The patient has been on the tubing with no oxygen flowing"
                      : "The oxygen flow has been below the prescription",
        words_for_moment(finding->flow.from_s).text);
    say_figures(news, finding);
    SAY(news, " %s",
        is_high       ? "Turning it up can be a sign of breathlessness, and too much oxygen is "
                        "dangerous for some patients. Ask why it was changed."
        : has_stopped ? "The machine may be off or standing by, or the tube blocked."
                      : "Ask whether it was turned down, and have the tube checked for a kink.");
}

struct news news_of_flow(const struct flow_finding *finding)
{
    struct news news = {finding->kind, finding->stage};
    news.facts =
        json_pack("{so so so}", "flow_l_min", json_measure(finding->flow.median, 2),
                  "prescribed_least_l_min", json_measure(finding->prescribed.least_l_min, 2),
                  "prescribed_most_l_min", json_measure(finding->prescribed.most_l_min, 2));
    if (finding->stage == STAGE_OPENED) {
        news.since_s = finding->flow.from_s;
        say_opening(&news, finding);
    } else if (finding->stage == STAGE_RESOLVED) {
        SAY(&news, "The oxygen flow is back %s", finding->kind == NOTICE_FLOW_HIGH ? "down" : "up");
        say_figures(&news, finding);
    } else {
        news.outcome = "not_prescribed";
        SAY(&news, "The notice of a high oxygen flow is closed because no flow is prescribed now; "
                   "this does not mean that it was turned down.");
    }
    return news;
}
