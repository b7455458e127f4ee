#include "recording/history/readings.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>

#include "base/memory.h"

enum {
    BUFFER_READINGS = 16384, /* 448 KiB */
    MAX_RUNS = 1024,         /* so that each still has a part of the buffer while they are merged */
};

/* Sorted readings that lie one after the other in the file. Places count readings. */
struct sorted_run {
    off_t start, end;
    off_t next;         /* in the file, behind those that wait in the buffer */
    size_t at, waiting; /* in the buffer */
};

struct sheet_readings {
    struct sheet_reading buffer[BUFFER_READINGS];
    size_t count; /* in the buffer, before they are merged */
    size_t given; /* of those, if there is no file */
    int fd;       /* -1 until the buffer has been full */
    struct sheet_reading last_written;
    struct sorted_run runs[MAX_RUNS];
    size_t run_count;
};

struct sheet_readings *readings_new(void)
{
    struct sheet_readings *readings = memory_new(1, sizeof *readings);
    readings->fd = -1;
    return readings;
}

void readings_free(struct sheet_readings *readings)
{
    if (readings)
        close_auto(&readings->fd);
    free(readings);
}

static int compare_readings(const void *left, const void *right)
{
    const struct sheet_reading *a = left;
    const struct sheet_reading *b = right;
    if (a->patient != b->patient)
        return a->patient - b->patient;
    if (a->slot_number != b->slot_number)
        return a->slot_number - b->slot_number;
    if (a->part != b->part)
        return a->part - b->part;
    return (a->line > b->line) - (a->line < b->line);
}

static void sort_buffer(struct sheet_readings *readings)
{
    for (size_t i = 1; i < readings->count; i++) {
        if (compare_readings(&readings->buffer[i - 1], &readings->buffer[i]) > 0) {
            qsort(readings->buffer, readings->count, sizeof *readings->buffer, compare_readings);
            return;
        }
    }
}

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] ? folder : "/tmp";
}

static bool refuse_file(struct error *error)
{
    return FAIL(error, "cannot sort its rows in %s: %m; set TMPDIR to another folder",
                temporary_folder());
}

static bool open_file(struct sheet_readings *readings, struct error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/breathctl-XXXXXX", temporary_folder());
    readings->fd = mkostemp(path, O_CLOEXEC);
    return (readings->fd >= 0 && unlink(path) == 0) || refuse_file(error);
}

/* Readings that come in order make one run, however many they are. */
static bool write_buffer(struct sheet_readings *readings, struct error *error)
{
    sort_buffer(readings);
    size_t runs = readings->run_count;
    if (runs == 0 || compare_readings(&readings->last_written, readings->buffer) > 0) {
        if (runs == MAX_RUNS)
            return FAIL(error, "over %d rows are out of order; sort them by patient, oldest first",
                        MAX_RUNS * BUFFER_READINGS);
        off_t start = runs ? readings->runs[runs - 1].end : 0;
        readings->runs[readings->run_count++] = (struct sorted_run){.start = start, .end = start};
    }
    size_t size = readings->count * sizeof *readings->buffer;
    errno = ENOSPC; /* a short write sets none */
    if (write(readings->fd, readings->buffer, size) != (ssize_t)size)
        return refuse_file(error);
    readings->runs[readings->run_count - 1].end += (off_t)readings->count;
    readings->last_written = readings->buffer[readings->count - 1];
    readings->count = 0;
    return true;
}

bool readings_add(struct sheet_readings *readings, struct sheet_reading reading,
                  struct error *error)
{
    if (readings->count == BUFFER_READINGS &&
        ((readings->fd < 0 && !open_file(readings, error)) || !write_buffer(readings, error)))
        return false;
    readings->buffer[readings->count++] = reading;
    return true;
}

bool readings_rewind(struct sheet_readings *readings, struct error *error)
{
    readings->given = 0;
    if (readings->fd < 0)
        sort_buffer(readings);
    else if (readings->count > 0 && !write_buffer(readings, error))
        return false;
    for (size_t i = 0; i < readings->run_count; i++) {
        readings->runs[i].next = readings->runs[i].start;
        readings->runs[i].waiting = 0;
    }
    return true;
}

/* Each run has an equal part of the buffer. */
static bool refill(struct sheet_readings *readings, struct sorted_run *run, struct error *error)
{
    const size_t each = sizeof *readings->buffer;
    size_t room = BUFFER_READINGS / readings->run_count;
    run->at = (size_t)(run - readings->runs) * room;
    run->waiting = run->end - run->next < (off_t)room ? (size_t)(run->end - run->next) : room;
    errno = EIO;
    if (pread(readings->fd, &readings->buffer[run->at], run->waiting * each,
              run->next * (off_t)each) != (ssize_t)(run->waiting * each))
        return refuse_file(error);
    run->next += (off_t)run->waiting;
    return true;
}

enum csv_result readings_next(struct sheet_readings *readings, struct sheet_reading *reading,
                              struct error *error)
{
    if (readings->given < readings->count) {
        *reading = readings->buffer[readings->given++];
        return CSV_ROW;
    }
    struct sorted_run *first = NULL;
    for (struct sorted_run *run = readings->runs; run < readings->runs + readings->run_count;
         run++) {
        if (run->waiting == 0 && run->next < run->end && !refill(readings, run, error))
            return CSV_FAILED;
        if (run->waiting > 0 && (!first || compare_readings(&readings->buffer[run->at],
                                                            &readings->buffer[first->at]) < 0))
            first = run;
    }
    if (!first)
        return CSV_END;
    first->waiting--;
    *reading = readings->buffer[first->at++];
    return CSV_ROW;
}
