#include "report/adherence.h"

#include <math.h>
#include <string.h>

#include "base/settings/pap.h"

bool report_adherence(char text[ADHERENCE_TEXT_SIZE], const struct timeline *shown, int64_t now_s)
{
    if (shown->night_count == 0)
        return false;
    /* Nights that are over count even if they have no report, or a dead sensor would look good. */
    int32_t last_over = (int32_t)fmin(shown->last_day - 1, pap_night((double)now_s) - 1);
    int32_t last_reported = adherence_night_of(&shown->nights[shown->night_count - 1]);
    struct adherence adherence =
        adherence_of_reports(shown->nights, shown->night_count, shown->first_day - 1,
                             last_reported > last_over ? last_reported : last_over);
    if (adherence.nights > 0)
        adherence_describe(text, &adherence);
    /* Earlier nights may lie outside the dates shown, so these few say nothing of the target. */
    if (adherence.nights > 0 && adherence.nights < ADHERENCE_WINDOW_NIGHTS &&
        adherence.first_night < shown->first_day)
        text[strcspn(text, ".") + 1] = '\0';
    return adherence.nights > 0;
}
