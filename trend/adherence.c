#include "trend/adherence.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/settings/pap.h"
#include "base/text.h"

enum {
    NEEDED_NIGHTS = ADHERENCE_WINDOW_NIGHTS * ADHERENCE_TARGET_PERCENT / 100
};

const char *const adherence_outcome_names[] = {"too_early", "met", "not_met"};

/* To the second, so that a sum of parts that is 4 h is not lost to rounding. */
static bool is_long(double used_s)
{
    return round(used_s) >= ADHERENCE_NIGHT_H * HOUR_S;
}

struct adherence adherence_of(const double *used_s, int nights, int32_t first_night)
{
    struct adherence adherence = {
        .first_night = first_night, .nights = nights, .best_first_night = first_night};
    for (int night = 0; night < nights; night++) {
        int dropped = night - ADHERENCE_WINDOW_NIGHTS;
        adherence.long_nights += is_long(used_s[night]);
        adherence.unknown_nights += isnan(used_s[night]) != 0;
        adherence.latest_long_nights += is_long(used_s[night]);
        adherence.latest_long_nights -= dropped >= 0 && is_long(used_s[dropped]);
        if (adherence.latest_long_nights >= adherence.best_long_nights) {
            adherence.best_long_nights = adherence.latest_long_nights;
            adherence.best_first_night = first_night + (dropped < 0 ? 0 : dropped + 1);
        }
    }
    return adherence;
}

int32_t adherence_night_of(const struct pap_report *report)
{
    /* Nights are cut between phases, so either end can lie just across noon. */
    return pap_night((report->start_s + report->end_s) / 2);
}

struct adherence adherence_of_reports(const struct pap_report *reports, size_t count,
                                      int32_t first_night, int32_t last_night)
{
    size_t first = 0;
    while (first < count && adherence_night_of(&reports[first]) < first_night)
        first++;
    if (first == count || adherence_night_of(&reports[first]) > last_night)
        return (struct adherence){.first_night = last_night};

    first_night = adherence_night_of(&reports[first]);
    int nights = last_night - first_night + 1;
    AUTO(free) double *used_s = memory_new((size_t)nights, sizeof *used_s);
    for (int night = 0; night < nights; night++)
        used_s[night] = NAN;
    for (size_t i = first; i < count; i++) {
        int night = adherence_night_of(&reports[i]) - first_night;
        if (night >= 0 && night < nights)
            used_s[night] = reports[i].observed_s + (isnan(used_s[night]) ? 0 : used_s[night]);
    }
    return adherence_of(used_s, nights, first_night);
}

enum adherence_outcome adherence_outcome(const struct adherence *adherence)
{
    if (adherence->best_long_nights >= NEEDED_NIGHTS)
        return ADHERENCE_MET;
    int nights_left = ADHERENCE_WINDOW_NIGHTS - adherence->nights;
    return adherence->long_nights + nights_left >= NEEDED_NIGHTS && nights_left > 0
               ? ADHERENCE_TOO_EARLY
               : ADHERENCE_NOT_MET;
}

double adherence_percent(const struct adherence *adherence, int long_nights)
{
    return adherence->nights < ADHERENCE_WINDOW_NIGHTS
               ? NAN
               : 100.0 * long_nights / ADHERENCE_WINDOW_NIGHTS;
}

#define ADD(text, ...) text_append(text, ADHERENCE_TEXT_SIZE, __VA_ARGS__)

static void describe_first_nights(char *text, const struct adherence *adherence)
{
    static const char *const endings[] = {
        [ADHERENCE_TOO_EARLY] = "it is too early to tell",
        [ADHERENCE_MET] = "that is met already",
        [ADHERENCE_NOT_MET] = "these 30 days can no longer meet it",
    };
    ADD(text, " The target is %d%% of %d days, or %d nights; %s.", ADHERENCE_TARGET_PERCENT,
        ADHERENCE_WINDOW_NIGHTS, NEEDED_NIGHTS, endings[adherence_outcome(adherence)]);
}

static void describe_best_nights(char *text, const struct adherence *adherence)
{
    int best = adherence->best_long_nights;
    int latest = adherence->latest_long_nights;
    ADD(text, " The best %d days, from %s, have %d (%.0f%%), which %s the target of %d%%.",
        ADHERENCE_WINDOW_NIGHTS, civil_date_text(adherence->best_first_night).text, best,
        adherence_percent(adherence, best), best >= NEEDED_NIGHTS ? "meets" : "is below",
        ADHERENCE_TARGET_PERCENT);
    if (latest < best)
        ADD(text, " The last %d days have %d (%.0f%%)%s.", ADHERENCE_WINDOW_NIGHTS, latest,
            adherence_percent(adherence, latest),
            latest < NEEDED_NIGHTS && best >= NEEDED_NIGHTS ? ", which is below it" : "");
}

void adherence_describe(char text[ADHERENCE_TEXT_SIZE], const struct adherence *adherence)
{
    text[0] = '\0';
    ADD(text, "%d h or more on %d of %d night%s", ADHERENCE_NIGHT_H, adherence->long_nights,
        adherence->nights, adherence->nights == 1 ? "" : "s");
    if (adherence->unknown_nights > 0)
        ADD(text, "; %d %s no record", adherence->unknown_nights,
            adherence->unknown_nights == 1 ? "has" : "have");
    ADD(text, ".");
    if (adherence->nights < ADHERENCE_WINDOW_NIGHTS)
        describe_first_nights(text, adherence);
    else
        describe_best_nights(text, adherence);
}
