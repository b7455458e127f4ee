#include "uplink/message/oximeter.h"

#include "base/civil.h"

struct news news_of_unworn_oximeter(int64_t last_reading_s, const char *cause)
{
    int32_t day = civil_local_day(last_reading_s, NULL);
    struct news news = {NOTICE_OXIMETER_UNWORN, STAGE_OPENED, .since_day = day};
    SAY(&news,
        "The oximeter was worn regularly, but has given no reading since %s, so SpO2 and pulse "
        "are not being watched. %s",
        words_for_day(day).text, cause);
    return news;
}

struct news news_of_worn_oximeter(void)
{
    struct news news = {NOTICE_OXIMETER_UNWORN, STAGE_RESOLVED};
    SAY(&news, "A reading from the oximeter is seen again. This says nothing of what it shows.");
    return news;
}

struct news news_of_abandoned_oximeter(const char *because)
{
    struct news news = {NOTICE_OXIMETER_UNWORN, STAGE_CLOSED, .outcome = "unmeasured"};
    SAY(&news,
        "The notice on the oximeter is closed because %s. SpO2 and pulse are still not being "
        "watched.",
        because);
    return news;
}
