#include "daemon/journal.h"

#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>

#define SD_JOURNAL_SUPPRESS_LOCATION /* it would always be this file */
#include <systemd/sd-journal.h>

#include "base/format.h"
#include "base/text.h"

enum {
    MAX_FIELDS = 12,
};

/* The variable alone is not enough: a shell under a service inherits it. */
static bool stderr_is_the_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    char ours[48];
    snprintf(ours, sizeof ours, "%llu:%llu", (unsigned long long)status.st_dev,
             (unsigned long long)status.st_ino);
    return strcmp(stream, ours) == 0;
}

static bool send_to_journal(const struct event_type *type, const struct field *fields,
                            const char *message)
{
    char texts[MAX_FIELDS][EVENT_TEXT_SIZE];
    int count = 0;
    snprintf(texts[count++], EVENT_TEXT_SIZE, "MESSAGE=%s", message);
    snprintf(texts[count++], EVENT_TEXT_SIZE, "MESSAGE_ID=%s", type->id);
    snprintf(texts[count++], EVENT_TEXT_SIZE, "PRIORITY=%d", type->priority);
    snprintf(texts[count++], EVENT_TEXT_SIZE, "BREATHD_EVENT=%s", type->name);
    for (; fields && fields->name && count < MAX_FIELDS; fields++)
        snprintf(texts[count++], EVENT_TEXT_SIZE, "BREATHD_%s=%s", fields->name, fields->value);

    struct iovec parts[MAX_FIELDS];
    for (int i = 0; i < count; i++) {
        text_make_printable(texts[i]);
        parts[i] = (struct iovec){texts[i], strlen(texts[i])};
    }
    return sd_journal_sendv(parts, count) >= 0;
}

static void write_line(const struct event_type *type, const struct field *fields, char *message)
{
    text_make_printable(message);
    if (!stderr_is_the_journal() || !send_to_journal(type, fields, message))
        fprintf(stderr, "%s: %s\n", type->name, message);
}

void journal_log(enum event event, const struct field *fields, const char *format, ...)
{
    char message[EVENT_TEXT_SIZE];
    FORMAT_PRINTABLE(message, format);
    write_line(&event_types[event], fields, message);
}

void journal_log_events(struct events *events)
{
    for (size_t i = 0; i < events->count; i++) {
        struct past_event *event = &events->entries[i];
        struct field fields[EVENT_MAX_FIELDS + 1] = {0};
        for (size_t f = 0; f < EVENT_MAX_FIELDS; f++)
            fields[f] = (struct field){event->names[f], event->values[f]};
        write_line(&event->type, fields, event->text);
    }
    free(events->entries);
    *events = (struct events){0};
}
