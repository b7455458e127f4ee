#include "recording/edf/annotations.h"

#include <math.h>
#include <string.h>

#include "recording/label.h"
#include "recording/number.h"

enum {
    ENDS_TEXT = 20,
    ENDS_ONSET = 21,
    TEXT_SIZE = 512,
};

static double number_between(const char *from, const char *to)
{
    double number = number_or_nan(from, to - from, '.');
    return isfinite(number) ? number : NAN;
}

/* Reads the times at the start of a list. Returns its first text, or NULL if it is no list. */
static const char *read_times(const char *at, const char *end, struct annotation *annotation)
{
    const char *texts = memchr(at, ENDS_TEXT, end - at);
    if (!texts || (*at != '+' && *at != '-'))
        return NULL;
    const char *duration = memchr(at, ENDS_ONSET, texts - at);
    annotation->onset_s = number_between(at, duration ? duration : texts);
    annotation->duration_s = duration ? number_between(duration + 1, texts) : NAN;
    return isnan(annotation->onset_s) ? NULL : texts + 1;
}

double edf_record_onset_s(const struct edf_header *header, const char *record)
{
    for (size_t i = 0; i < header->signal_count; i++) {
        const struct edf_signal *signal = &header->signals[i];
        if (!signal->annotations)
            continue;
        const char *at = record + signal->offset;
        const char *end = at + signal->samples * header->sample_size;
        struct annotation first;
        const char *text = read_times(at, end, &first);
        bool keeps_time = text && (text == end || *text == ENDS_TEXT || *text == '\0');
        return keeps_time ? first.onset_s : NAN;
    }
    return NAN;
}

static void read_list(const char *at, const char *end, double origin_s, annotation_handler *handler,
                      void *context)
{
    char text[TEXT_SIZE];
    struct annotation annotation = {.text = text};
    at = read_times(at, end, &annotation);
    annotation.onset_s -= origin_s;
    while (at && at < end) {
        const char *stop = memchr(at, ENDS_TEXT, end - at);
        label_from_bytes(text, sizeof text, at, (stop ? stop : end) - at);
        if (text[0])
            handler(&annotation, context);
        at = stop ? stop + 1 : NULL;
    }
}

void edf_record_annotations(const struct edf_header *header, const char *record, double origin_s,
                            annotation_handler *handler, void *context)
{
    for (size_t i = 0; i < header->signal_count; i++) {
        const struct edf_signal *signal = &header->signals[i];
        const char *bytes = record + signal->offset;
        size_t size = signal->annotations ? signal->samples * header->sample_size : 0;
        for (size_t at = 0; at < size; at++) {
            size_t length = strnlen(bytes + at, size - at);
            if (length > 0)
                read_list(bytes + at, bytes + at + length, origin_s, handler, context);
            at += length;
        }
    }
}
