#include "recording/resmed/calendar.h"

#include "base/memory.h"

enum {
    /* 2009-01-01. The first model with such a card came later; a clock that is reset is earlier. */
    EARLIEST_NIGHT = 14245,
    /* Nights this far from all others are taken to be dated wrongly, not to follow a pause. */
    LONGEST_PAUSE_DAYS = 3 * 366,
    /* The same for a night in the future. With less, the clock may just be a little ahead. */
    LONGEST_FUTURE_PAUSE_DAYS = 7,
    MOST_YEARS = 10, /* longer than any device lasts */
};

struct resmed_night *resmed_calendar_night(const struct resmed_calendar *calendar, int32_t night)
{
    int64_t place = (int64_t)night - calendar->first_night;
    return place >= 0 && place < (int64_t)calendar->count ? &calendar->nights[place] : NULL;
}

bool resmed_date_is_likely(int32_t night, int32_t today)
{
    return night >= EARLIEST_NIGHT && night <= today + 1;
}

/* Nights with no long pause between them. */
struct night_run {
    int32_t first, last;
    int nights;
};

static bool is_better(struct night_run run, struct night_run best, int32_t today)
{
    bool likely = resmed_date_is_likely(run.first, today);
    if (best.nights > 0 && likely != resmed_date_is_likely(best.first, today))
        return likely;
    return run.nights >= best.nights;
}

static int compare_dates(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

static struct night_run best_run(const int32_t *dates, size_t count, int32_t today)
{
    struct night_run best = {0}, run = {0};
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || dates[i] - run.last > LONGEST_PAUSE_DAYS ||
            (dates[i] > today + 1 && dates[i] - run.last > LONGEST_FUTURE_PAUSE_DAYS))
            run = (struct night_run){dates[i], dates[i], 1};
        run.nights += dates[i] > run.last;
        run.last = dates[i];
        if (is_better(run, best, today))
            best = run;
    }
    return best;
}

bool resmed_calendar_init(struct resmed_calendar *calendar, int32_t *dates, size_t count,
                          int32_t today, struct error *error)
{
    qsort(dates, count, sizeof *dates, compare_dates);
    struct night_run run = best_run(dates, count, today);
    if (run.last - run.first > MOST_YEARS * 366)
        return FAIL(error, "it spans more than %d years; give the folders of fewer", MOST_YEARS);
    calendar->first_night = run.first;
    calendar->count = (size_t)(run.last - run.first) + 2;
    calendar->nights = memory_new(calendar->count, sizeof *calendar->nights);
    for (size_t i = 0; i < calendar->count; i++)
        calendar->nights[i] = resmed_unknown_night;
    return true;
}
