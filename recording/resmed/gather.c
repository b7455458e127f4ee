#include "recording/resmed/gather.h"

#include "base/memory.h"
#include "recording/resmed/details.h"
#include "recording/resmed/oximetry.h"
#include "recording/resmed/summary.h"

static bool open_calendar(struct resmed_calendar *calendar, const struct resmed_files *files,
                          const struct resmed_day *days, size_t day_count, int32_t today,
                          struct error *error)
{
    AUTO(free) int32_t *dates = memory_new(files->count + day_count, sizeof *dates);
    size_t count = 0;
    for (size_t i = 0; i < day_count; i++)
        dates[count++] = days[i].night;
    size_t with_use = count;
    for (const struct resmed_file *file = files->all; file < files->all + files->count; file++) {
        with_use += file->kind == RESMED_FLOW || file->kind == RESMED_DETAIL;
        if (file->kind != RESMED_SUMMARY)
            dates[count++] = resmed_night_at(file->start_s);
    }
    if (with_use == 0)
        return FAIL(error, "none of its files holds any samples or any time of use");
    return resmed_calendar_init(calendar, dates, count, today, error);
}

static void drop_misdated_files(const struct resmed_calendar *calendar, struct resmed_files *files)
{
    size_t kept = 0;
    for (size_t i = 0; i < files->count; i++) {
        struct resmed_file file = files->all[i];
        if (file.kind == RESMED_SUMMARY ||
            resmed_calendar_night(calendar, resmed_night_at(file.start_s))) {
            files->all[kept++] = file;
            continue;
        }
        struct error why;
        error_set(&why,
                  "%s: its date, %s, is far from the other nights, so the device's clock was "
                  "probably wrong; give it by itself to read it",
                  file.place->path, civil_date_text((int32_t)floor(file.start_s / DAY_S)).text);
        resmed_leave_out(files, &why);
    }
    files->count = kept;
}

/* Of two records of one day, the one with more use was written later. */
static void take_days(const struct resmed_calendar *calendar, const struct resmed_files *files,
                      const struct resmed_day *days, size_t count)
{
    const struct resmed_day *misdated = NULL;
    int misdated_count = 0;
    for (const struct resmed_day *day = days; day < days + count; day++) {
        struct resmed_night *night = resmed_calendar_night(calendar, day->night);
        if (night && !(night->used_s >= day->figures.used_s))
            *night = day->figures;
        if (!night && day->figures.used_s > 0 && misdated_count++ == 0)
            misdated = day;
    }
    if (misdated)
        listener_note(&files->listener, misdated->path,
                      "nights of use that are dated far from the others are left out (%d, from "
                      "%s); the device's clock was probably wrong",
                      misdated_count, civil_date_text(misdated->night).text);
}

bool resmed_gather_nights(struct resmed_calendar *calendar, struct resmed_files *files,
                          int32_t today, struct error *error)
{
    size_t day_count;
    AUTO(free) struct resmed_day *days = resmed_read_summaries(files, &day_count);
    if (!open_calendar(calendar, files, days, day_count, today, error))
        return false;
    if (!resmed_date_is_likely(calendar->first_night, today))
        listener_note(&files->listener, NULL,
                      "the first night is dated %s; was the device's clock wrong?",
                      civil_date_text(calendar->first_night).text);
    drop_misdated_files(calendar, files);
    if (days)
        take_days(calendar, files, days, day_count);
    resmed_read_details(files, calendar);
    resmed_read_oximetry(files, calendar);
    return true;
}
