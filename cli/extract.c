#include "cli/extract.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "base/civil.h"
#include "cli/output.h"
#include "storage/findings.h"
#include "storage/measures.h"
#include "storage/open.h"

enum {
    LAST_YEAR = 2199 /* as for the dates that breathctl trend reads */
};

static bool read_date(const char *option, const char *text, int32_t *day, struct error *error)
{
    return !text ||
           (civil_parse_date(text, day) && *day >= 0 && civil_date(*day).year <= LAST_YEAR) ||
           FAIL(error, "--%s: '%.40s' is not a date such as 2026-01-31, from 1970 to %d", option,
                text, LAST_YEAR);
}

static int64_t now_of(const struct extract *extract)
{
    struct open_slot open;
    if (extract->is_replay && store_open_slot(extract->store, &open))
        return (int64_t)fmax(open.until_s, (double)open.slot.start_s);
    return time(NULL);
}

/* The days count back from the newest data, so that a dead gateway still shows its last weeks. */
static void settle_range(struct extract *extract, int days)
{
    int32_t today = civil_local_day(extract->now_s, NULL);
    if (!store_slot_days(extract->store, &extract->oldest_day, &extract->newest_day))
        extract->oldest_day = extract->newest_day = today;
    if (!extract->to)
        extract->last_day = (int32_t)fmax(fmax(today, extract->newest_day), extract->first_day);
    if (!extract->from && days > 0)
        extract->first_day =
            (int32_t)fmax(0, fmin(extract->last_day, extract->newest_day) - days + 1);
}

enum status extract_open(struct extract *extract, int default_days, struct error *error)
{
    if (!read_date("from", extract->from, &extract->first_day, error) ||
        !read_date("to", extract->to, &extract->last_day, error))
        return STATUS_USAGE;
    if (extract->from && extract->days)
        return USAGE(error, "give --from or --days, not both");
    if (extract->to && extract->first_day > extract->last_day)
        return USAGE(error, "--from is after --to");
    if (!(extract->config = client_config(extract->config_path, error)) ||
        !(extract->store = store_open_read_only(extract->config->storage.database, error)))
        return STATUS_FAILED;
    extract->saving = client_saving(extract->config, error);
    if (extract->saving == SAVING_BEHIND)
        fprintf(stderr, "Out of date: %s.\n", error->text);
    extract->patient = store_patient(extract->store);
    extract->identity = record_identity(&extract->patient, &extract->config->identity);
    enum source_kind source = extract->source =
        extract->patient.source ? extract->patient.source : extract->config->source;
    extract->is_replay = source == SOURCE_SIMULATOR || source == SOURCE_RECORDING;
    extract->id_seed =
        seed_of_ids(extract->patient.id_seed, extract->patient.rewinds, &extract->identity);
    extract->now_s = now_of(extract);
    settle_range(extract, extract->days ? extract->days : default_days);
    return status_of(store_check(extract->store, error));
}

void extract_finish(struct extract *extract)
{
    store_close(extract->store);
    free(extract->config);
}

struct prescription_in_force extract_prescription(const struct extract *extract, int64_t time_s)
{
    const struct config *config = extract->config;
    return store_prescription_in_force(extract->store, time_s, &config->prescription, &config->use,
                                       &config->trend);
}

struct sender extract_sender(const struct extract *extract)
{
    return (struct sender){
        .identity = &extract->identity,
        .id_seed = extract->id_seed.text,
        .now_s = extract->now_s,
        .prescribed_h = extract_prescription(extract, PRESCRIPTION_NOW).values.use_h,
        .patient_seed = extract->patient.id_seed,
        .source = extract->source,
    };
}

bool extract_redirect(const struct extract *extract, struct error *error)
{
    const char *path = extract->output_path;
    if (!path || strcmp(path, "-") == 0)
        return true;
    if (overwrite_is_same_file(path, extract->config->storage.database) ||
        overwrite_is_same_file(path, extract->config->path))
        return FAIL(error, "%s: this is breathd's own file; choose another for --output", path);
    AUTO(fclose) FILE *out = output_open(path, true, error);
    if (!out)
        return false;
    struct stat file;
    if (dup2(fileno(out), STDOUT_FILENO) < 0 || fstat(STDOUT_FILENO, &file) != 0)
        return FAIL(error, "%s: %m", path);
    /* It may have been there before. A USB stick's FAT has no modes, and is still written to. */
    if (S_ISREG(file.st_mode) && fchmod(STDOUT_FILENO, 0600) != 0)
        fprintf(stderr, "%s: others may be able to read it: %m\n", path);
    return true;
}

void extract_each_slot(const struct extract *extract, extract_slot_fn *visit, void *context)
{
    size_t slot_count, verdict_count;
    int32_t first = extract->first_day, last = extract->last_day;
    AUTO(free) struct slot *slots = store_slots(extract->store, first, last, &slot_count);
    AUTO(free)
    struct verdict *verdicts = store_verdicts(extract->store, first, last, &verdict_count);
    for (size_t i = 0, v = 0; i < slot_count; i++) {
        int64_t number = slot_number(slots[i].id);
        while (v < verdict_count && slot_number(verdicts[v].id) < number)
            v++;
        const struct verdict lost = verdict_unjudged(slots[i].id, slots[i].rate_bpm);
        bool found = v < verdict_count && slot_number(verdicts[v].id) == number;
        visit(&slots[i], found ? &verdicts[v] : &lost, context);
    }
}
