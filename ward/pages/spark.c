#include "ward/pages/spark.h"

#include <math.h>

#include "base/civil.h"
#include "report/wording.h"
#include "trend/oximetry_words.h"
#include "ward/pages/html.h"
#include "ward/store/readings.h"

enum {
    SPARK_DAYS = 14,
    OXIMETRY_SHOWN_S = DAY_S + HOUR_S, /* until the next night's summary is due */
    WIDTH_PX = 112,
    HEIGHT_PX = 40,
    MARGIN_PX = 4, /* for the last dot */
};

/* With less, an ordinary day's wobble would look like news. */
static const double LEAST_SPAN_BPM = 10;

static bool is_unusual(const struct verdict *verdict)
{
    return verdict->rate_bpm >= verdict->threshold_bpm ||
           verdict->rate_bpm < verdict_floor_bpm(verdict);
}

/* NULL if there is no rate. */
static const struct verdict *rate_to_show(const struct timeline *timeline)
{
    const struct verdict *newest = NULL;
    for (size_t i = timeline->verdict_count; i-- > 0;) {
        const struct verdict *verdict = &timeline->verdicts[i];
        if (isnan(verdict->rate_bpm))
            continue;
        newest = newest ? newest : verdict;
        if (slot_number(newest->id) - slot_number(verdict->id) < SLOT_KINDS && is_unusual(verdict))
            return verdict;
    }
    return newest;
}

struct spark_scale {
    int32_t first_day;
    double low_bpm, span_bpm;
};

static struct spark_scale scale_for(const struct timeline *timeline, const struct verdict *shown)
{
    double low = fmin(shown->rate_bpm, verdict_floor_bpm(shown));
    double high = fmax(shown->rate_bpm, shown->threshold_bpm);
    for (size_t i = 0; i < timeline->verdict_count; i++) {
        if (timeline->verdicts[i].id.kind == shown->id.kind) {
            low = fmin(low, timeline->verdicts[i].rate_bpm);
            high = fmax(high, timeline->verdicts[i].rate_bpm);
        }
    }
    double span = fmax(LEAST_SPAN_BPM, high - low);
    return (struct spark_scale){timeline->first_day, (low + high - span) / 2, span};
}

static double x_px(const struct spark_scale *scale, int32_t day)
{
    return MARGIN_PX + (day - scale->first_day) * (WIDTH_PX - 2.0 * MARGIN_PX) / (SPARK_DAYS - 1);
}

static double y_px(const struct spark_scale *scale, double rate_bpm)
{
    double share = (rate_bpm - scale->low_bpm) / scale->span_bpm;
    return HEIGHT_PX - MARGIN_PX - share * (HEIGHT_PX - 2 * MARGIN_PX);
}

/* A day without a rate breaks the line. */
static void print_plot(FILE *out, const struct timeline *timeline, const struct verdict *shown)
{
    struct spark_scale scale = scale_for(timeline, shown);
    html(out, "<svg width='%d' height='%d' role='img' aria-label='Rates of the last %d days'>",
         WIDTH_PX, HEIGHT_PX, SPARK_DAYS);
    if (shown->threshold_bpm > shown->baseline_bpm)
        html(out, "<rect y='%.1f' width='%d' height='%.1f' rx='3'/>",
             y_px(&scale, shown->threshold_bpm), WIDTH_PX,
             y_px(&scale, verdict_floor_bpm(shown)) - y_px(&scale, shown->threshold_bpm));
    html(out, "<path d='");
    int32_t joined_day = 0;
    for (size_t i = 0; i < timeline->verdict_count; i++) {
        const struct verdict *verdict = &timeline->verdicts[i];
        if (verdict->id.kind != shown->id.kind || isnan(verdict->rate_bpm))
            continue;
        html(out, "%s%.1f %.1fh.01", verdict->id.day == joined_day ? "L" : "M",
             x_px(&scale, verdict->id.day), y_px(&scale, verdict->rate_bpm));
        joined_day = verdict->id.day + 1;
    }
    html(out, "'/><circle cx='%.1f' cy='%.1f' r='3.5'/></svg>", x_px(&scale, shown->id.day),
         y_px(&scale, shown->rate_bpm));
}

/* Only while it is current. The patient's page has older readings, with their date. */
static void print_oximetry(const struct exchange *exchange, const struct ward_record *record,
                           const struct timeline *timeline)
{
    const struct slot *slot = oximetry_slot_to_show(timeline);
    if (!slot || !record_is_monitored(record) || record_is_overdue(record, exchange->now_s) ||
        exchange->now_s - slot->end_s > OXIMETRY_SHOWN_S)
        return;
    html(exchange->out, "<br><span class='oximetry'>SpO2 %.0f%%", round(slot->values[SIGNAL_SPO2]));
    if (!isnan(slot->values[SIGNAL_PULSE]))
        html(exchange->out, ", pulse %.0f", round(slot->values[SIGNAL_PULSE]));
    html(exchange->out, "</span>");
}

static void print_rate(FILE *out, const struct verdict *shown, enum list_group group)
{
    html(out, "<b>%.1f</b>/min<br>%s", shown->rate_bpm, slot_titles[shown->id.kind]);
    if (!isnan(shown->baseline_bpm) && group != GROUP_UNKNOWN)
        html(out, ", usual %.1f", shown->baseline_bpm);
}

void spark_print(struct exchange *exchange, const struct ward_record *record, enum list_group group)
{
    FILE *out = exchange->out;
    int32_t today = civil_local_day(exchange->now_s, NULL);
    CLEANUP(timeline_finish)
    struct timeline timeline =
        readings_timeline(exchange->db, record->number, today - SPARK_DAYS + 1, today);
    const struct verdict *shown = rate_to_show(&timeline);
    /* An ordinary rate in bold would reassure, when all that is known of it is that it is old. */
    bool is_old =
        shown && (group == GROUP_NO_BREATHING || !record_is_monitored(record) ||
                  record_is_overdue(record, exchange->now_s) ||
                  exchange->now_s - timeline.slots[shown - timeline.verdicts].end_s > DAY_S);
    html(out, "<div class='spark%s'>", is_old ? " old" : "");
    if (shown)
        print_plot(out, &timeline, shown);
    html(out, "<p>");
    if (!shown)
        html(out, "No rate in %d days", SPARK_DAYS);
    else if (is_old)
        html(out, "Was %.1f/min<br>on %s", shown->rate_bpm, words_for_day(shown->id.day).text);
    else
        print_rate(out, shown, group);
    if (group != GROUP_NO_BREATHING)
        print_oximetry(exchange, record, &timeline);
    html(out, "</p></div>\n");
}
