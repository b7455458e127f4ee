#include "recording/edf/header.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "recording/label.h"
#include "recording/number.h"
#include "recording/reader.h"
#include "recording/stamp.h"

enum {
    PART_SIZE = 256 /* of the fixed header, and of each signal's */
};

struct header_field {
    size_t offset, size;
};

static const struct header_field RECORDING = {88, 80}, START_DATE = {168, 8}, START_TIME = {176, 8},
                                 VARIANT = {192, 5}, RECORDS = {236, 8}, RECORD_DURATION = {244, 8},
                                 SIGNALS = {252, 4};

/* As if there were one signal. With more, each field is repeated for all before the next begins. */
static const struct header_field LABEL = {0, 16}, UNIT = {96, 8}, PHYSICAL_MIN = {104, 8},
                                 PHYSICAL_MAX = {112, 8}, DIGITAL_MIN = {120, 8},
                                 DIGITAL_MAX = {128, 8}, SAMPLES = {216, 8};

static struct label_text text_of(const char *bytes, struct header_field field)
{
    return label_text(bytes + field.offset, field.size);
}

/* NAN if it is none. */
static double number_of(const char *bytes, struct header_field field)
{
    struct label_text number = text_of(bytes, field);
    return number_or_nan(number.text, strlen(number.text), strchr(number.text, ',') ? ',' : '.');
}

static struct header_field of_signal(struct header_field field, size_t signal, size_t count)
{
    return (struct header_field){PART_SIZE + field.offset * count + field.size * signal,
                                 field.size};
}

bool edf_is_at(const struct stream *stream)
{
    size_t size = stream_available(stream);
    if (size >= 8 && memcmp(stream->at, "\377BIOSEMI", 8) == 0)
        return true;
    /* A table may start with a zero too, but has line ends, or more numbers straight after it. */
    size = size < PART_SIZE ? size : PART_SIZE;
    return size >= 8 && stream->at[0] == '0' && !memchr(stream->at, '\n', size) &&
           !memchr(stream->at, '\r', size) &&
           !strpbrk(text_of(stream->at, (struct header_field){1, 7}).text, "0123456789.,;");
}

/* The standard has dots between the three, but recorders also write colons, dashes and slashes. */
static bool read_three(const char *text, int parts[3])
{
    for (int i = 0; i < 3; i++) {
        char *end;
        long part = strtol(text, &end, 10);
        if (end == text || part < 0 || part > 99 || (i < 2 && !*end))
            return false;
        parts[i] = (int)part;
        text = end + 1;
    }
    return true;
}

/* EDF+ repeats the date with its century: "Startdate 24-APR-1989". */
static bool read_long_date(const char *bytes, struct civil_date *date)
{
    static const char keyword[] = "Startdate ";
    struct label_text field = text_of(bytes, RECORDING);
    const char *text = field.text + strlen(keyword);
    struct stamp stamp;
    if (strncmp(field.text, keyword, strlen(keyword)) != 0 ||
        !stamp_parse(text, strcspn(text, " "), &stamp) || stamp.swappable)
        return false;
    *date = stamp.date;
    return civil_date_is_valid(*date);
}

static void read_start(struct edf_header *header, const char *bytes)
{
    header->start_s = header->clock_s = NAN;
    int dmy[3], hms[3];
    struct civil_date date = {0};
    if (!read_long_date(bytes, &date) && read_three(text_of(bytes, START_DATE).text, dmy))
        date = (struct civil_date){stamp_full_year(dmy[2]), dmy[1], dmy[0]};
    if (!civil_date_is_valid(date) || !read_three(text_of(bytes, START_TIME).text, hms) ||
        hms[0] > 23 || hms[1] > 59 || hms[2] > 59)
        return;
    int second_of_day = hms[0] * HOUR_S + hms[1] * MINUTE_S + hms[2];
    header->start_s = (double)civil_local_time(civil_day(date), second_of_day);
    header->clock_s = (double)civil_day(date) * DAY_S + second_of_day;
}

static void read_serial(struct edf_header *header, const char *bytes)
{
    struct label_text field = text_of(bytes, RECORDING);
    const char *serial = strstr(field.text, "SRN=");
    if (serial)
        snprintf(header->serial, sizeof header->serial, "%.*s", (int)strcspn(serial, " "), serial);
}

static bool read_fixed_part(struct edf_header *header, const char *bytes, struct error *error)
{
    bool bdf = bytes[0] != '0';
    struct label_text variant = text_of(bytes, VARIANT);
    bool plus =
        strlen(variant.text) == 5 && variant.text[3] == '+' && strchr("CD", variant.text[4]);
    snprintf(header->format, sizeof header->format, "%s%.2s", bdf ? "BDF" : "EDF",
             plus ? variant.text + 3 : "");
    header->discontinuous = plus && variant.text[4] == 'D';
    header->sample_size = bdf ? 3 : 2;
    read_start(header, bytes);
    read_serial(header, bytes);
    header->records = number_of(bytes, RECORDS);
    header->record_s = number_of(bytes, RECORD_DURATION);
    if (!(header->record_s >= 0 && header->record_s <= READER_MAX_GAP_S))
        return FAIL(error, "the header gives '%s' as the seconds in a data record",
                    text_of(bytes, RECORD_DURATION).text);
    double count = number_of(bytes, SIGNALS);
    if (!(count >= 1 && count <= RECORDING_MAX_CHANNELS) || count != floor(count))
        return FAIL(error, "the header gives '%s' signals, and there may be 1 to %d",
                    text_of(bytes, SIGNALS).text, RECORDING_MAX_CHANNELS);
    header->signal_count = (size_t)count;
    return true;
}

static void read_ranges(struct edf_signal *signal, const char *bytes, size_t index, size_t count)
{
    double low = number_of(bytes, of_signal(PHYSICAL_MIN, index, count));
    double high = number_of(bytes, of_signal(PHYSICAL_MAX, index, count));
    signal->digital_min = number_of(bytes, of_signal(DIGITAL_MIN, index, count));
    signal->digital_max = number_of(bytes, of_signal(DIGITAL_MAX, index, count));
    signal->gain = high == low ? NAN : (high - low) / (signal->digital_max - signal->digital_min);
    signal->zero = low - signal->digital_min * signal->gain;
}

static bool read_signal(struct edf_header *header, const char *bytes, size_t index,
                        struct error *error)
{
    size_t count = header->signal_count;
    struct label_text label = text_of(bytes, of_signal(LABEL, index, count));
    double samples = number_of(bytes, of_signal(SAMPLES, index, count));
    if (!(samples >= 0) || samples != floor(samples))
        return FAIL(error, "the header gives '%s' as the samples in a data record",
                    text_of(bytes, of_signal(SAMPLES, index, count)).text);
    if ((double)header->record_size + samples * (double)header->sample_size > EDF_MAX_RECORD_SIZE)
        return FAIL(error, "a data record is larger than the limit of %d MiB",
                    EDF_MAX_RECORD_SIZE >> 20);
    struct edf_signal *signal = &header->signals[index];
    signal->offset = header->record_size;
    signal->samples = (size_t)samples;
    signal->annotations = label_is_one_of(label.text, NAMES("edf annotations", "bdf annotations"));
    header->record_size += signal->samples * header->sample_size;
    if (signal->annotations)
        return true;

    read_ranges(signal, bytes, index, count);
    signal->is_unsigned =
        signal->digital_min >= 0 && signal->digital_max > 1 << (8 * header->sample_size - 1);
    struct recording_channel *channel = &header->channels[header->channel_count++];
    text_copy(channel->label, sizeof channel->label, label.text);
    text_copy(channel->unit, sizeof channel->unit,
              text_of(bytes, of_signal(UNIT, index, count)).text);
    channel->rate_hz = header->record_s > 0 && samples > 0 ? samples / header->record_s : NAN;
    channel->number = (int)index + 1;
    channel->auxiliary = label_equals(label.text, "Crc16");
    return true;
}

static bool want_header(struct stream *stream, size_t size, struct error *error)
{
    return stream_want(stream, size, error) &&
           (stream_available(stream) >= size ||
            FAIL(error, "%s: the file ends within its header", stream->name));
}

bool edf_header_read(struct edf_header *header, struct stream *stream, struct error *error)
{
    *header = (struct edf_header){0};
    if (!want_header(stream, PART_SIZE, error))
        return false;
    if (!read_fixed_part(header, stream->at, error))
        return FAIL_AT(error, "%s", stream->name);
    size_t size = PART_SIZE * (header->signal_count + 1);
    if (!want_header(stream, size, error))
        return false;
    header->signals = memory_new(header->signal_count, sizeof *header->signals);
    header->channels = memory_new(header->signal_count, sizeof *header->channels);
    for (size_t i = 0; i < header->signal_count; i++)
        if (!read_signal(header, stream->at, i, error))
            return FAIL_AT(error, "%s: signal %zu", stream->name, i + 1);
    stream->at += size;
    return header->record_size > 0 || FAIL(error, "%s: no signal has any samples", stream->name);
}

void edf_header_finish(struct edf_header *header)
{
    free(header->signals);
    free(header->channels);
}
