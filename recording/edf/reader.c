/* The data records of an EDF, EDF+ or BDF file. Each is read where it lies in the stream. */
#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "recording/edf/annotations.h"
#include "recording/reader.h"

/* Writers round a record's onset to the millisecond. */
static const double MIN_TOLERANCE_S = 0.001;

struct edf_channel {
    const struct edf_signal *signal; /* NULL for an absent one */
    double gain, zero;               /* into the caller's unit */
};

struct edf_reader {
    struct recording recording;
    struct edf_header header;
    double origin_s;    /* the first record's onset */
    double tolerance_s; /* a record that starts this near the end of the last continues it */

    struct edf_channel channels[BLOCK_MAX_CHANNELS];
    size_t samples; /* in a record, of the fastest of them */

    bool in_record; /* the stream is at the current record */
    bool gap_before;
    bool continued; /* the next is in the buffer too, and follows without a gap */
    double onset_s; /* from the origin */
    size_t used;    /* of `samples` */
};

static bool has_record(const struct edf_reader *self, uint64_t ahead)
{
    const struct edf_header *header = &self->header;
    bool counted = header->records > 0;
    return stream_available(self->recording.stream) >= (ahead + 1) * header->record_size &&
           !(counted && (double)(self->recording.summary.records + ahead) >= header->records);
}

/* The time between the current record's end and this one's start: 0, a gap, or else a flaw. */
static double pause_before_s(const struct edf_reader *self, const char *record)
{
    const struct edf_header *header = &self->header;
    double pause_s =
        edf_record_onset_s(header, record) - self->origin_s - (self->onset_s + header->record_s);
    /* A file that claims to be continuous is, unless it shows a gap. */
    if (header->record_s == 0 || (!header->discontinuous && !(pause_s > self->tolerance_s)))
        return 0;
    return pause_s;
}

static bool place_record(struct edf_reader *self, struct error *error)
{
    struct recording_summary *summary = &self->recording.summary;
    double pause_s = pause_before_s(self, self->recording.stream->at);
    if (isnan(pause_s))
        return FAIL(error, "it does not say when it starts, as it must in a discontinuous file");
    if (pause_s < -self->tolerance_s)
        return FAIL(error, "the time runs backwards, by %.6g s", -pause_s);
    if (pause_s > READER_MAX_GAP_S)
        return FAIL(error, "the time jumps ahead by more than a year");
    self->onset_s += self->header.record_s + pause_s;
    self->gap_before = pause_s > self->tolerance_s;
    summary->gaps += self->gap_before;
    summary->gap_s += self->gap_before ? pause_s : 0;
    summary->duration_s = self->onset_s + self->header.record_s;
    return true;
}

static enum source_result next_record(struct edf_reader *self, struct error *error)
{
    struct recording *recording = &self->recording;
    struct stream *stream = recording->stream;
    size_t size = self->header.record_size;
    stream->at += self->in_record ? size : 0;
    self->in_record = false;
    if (!stream_want(stream, 2 * size, error))
        return SOURCE_FAILED;
    if (!has_record(self, 0)) {
        recording->summary.cut_short = (double)recording->summary.records < self->header.records;
        return SOURCE_END;
    }
    if (!place_record(self, error)) {
        error_prefix(error, "%s: data record %" PRIu64, stream->name,
                     recording->summary.records + 1);
        return SOURCE_FAILED;
    }
    self->in_record = true;
    self->used = 0;
    self->continued =
        has_record(self, 1) && fabs(pause_before_s(self, stream->at + size)) <= self->tolerance_s;
    recording->summary.records++;
    if (recording->on_annotation)
        edf_record_annotations(&self->header, stream->at, self->origin_s, recording->on_annotation,
                               recording->context);
    return SOURCE_BLOCK;
}

/* The sample behind a record's last is the first of the next. */
static double digital_at(const struct edf_reader *self, const struct edf_signal *signal, size_t at)
{
    size_t size = self->header.sample_size;
    size_t offset = at < signal->samples ? at * size
                    : self->continued    ? self->header.record_size
                                         : (at - 1) * size;
    return edf_digital(signal, self->recording.stream->at + signal->offset + offset, size);
}

/* The short cut for a channel that is as fast as any. Returns the same as convert(). */
static bool convert_plainly(const struct edf_reader *self, const struct edf_channel *channel,
                            float *to, size_t count)
{
    const struct edf_signal signal = *channel->signal;
    size_t size = self->header.sample_size;
    const char *at = self->recording.stream->at + signal.offset + self->used * size;
    int32_t least = INT32_MAX, most = INT32_MIN;
    for (size_t i = 0; i < count; i++, at += size) {
        int32_t digital = edf_digital(&signal, at, size);
        least = digital < least ? digital : least;
        most = digital > most ? digital : most;
        to[i] = (float)(digital * channel->gain + channel->zero);
    }
    return least <= fmin(signal.digital_min, signal.digital_max) ||
           most >= fmax(signal.digital_min, signal.digital_max);
}

/* A slower waveform is interpolated. Returns whether a sample is at the end of its range. */
static bool convert(const struct edf_reader *self, const struct edf_channel *channel, float *to,
                    size_t count)
{
    const struct edf_signal *signal = channel->signal;
    uint64_t place = (uint64_t)self->used * signal->samples;
    size_t at = place / self->samples;
    size_t part = place % self->samples;
    bool clipped = false;
    for (size_t i = 0; i < count; i++) {
        double digital = digital_at(self, signal, at);
        clipped |= (digital - signal->digital_min) * (signal->digital_max - digital) <= 0;
        if (part > 0 && !self->recording.assignment.selection.are_readings)
            digital +=
                (digital_at(self, signal, at + 1) - digital) * (double)part / (double)self->samples;
        to[i] = (float)(digital * channel->gain + channel->zero);
        part += signal->samples;
        if (part >= self->samples) {
            part -= self->samples;
            at++;
        }
    }
    return clipped;
}

static void copy_samples(struct edf_reader *self, struct block *block)
{
    if (block->count == 0) {
        block->start_s =
            self->onset_s + self->header.record_s * (double)self->used / (double)self->samples;
        block->gap_before = self->gap_before && self->used == 0;
    }
    const struct selection *selection = &self->recording.assignment.selection;
    size_t count = self->samples - self->used;
    if (count > BLOCK_MAX_SAMPLES - block->count)
        count = BLOCK_MAX_SAMPLES - block->count;
    for (size_t c = 0; c < selection->count; c++) {
        float *to = block->samples[c] + block->count;
        const struct edf_channel *channel = &self->channels[c];
        bool clipped = false;
        if (!channel->signal)
            memset(to, 0, count * sizeof *to);
        else if (channel->signal->samples == self->samples)
            clipped = convert_plainly(self, channel, to, count);
        else
            clipped = convert(self, channel, to, count);
        block->clipped |= clipped && c < selection->essential;
    }
    self->used += count;
    block->count += count;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    struct edf_reader *self = (struct edf_reader *)source;
    block->count = 0;
    block->clipped = false;
    while (block->count < BLOCK_MAX_SAMPLES) {
        if (!self->in_record || self->used == self->samples) {
            if (block->count > 0 && !self->continued)
                break;
            enum source_result result = next_record(self, error);
            if (result != SOURCE_BLOCK)
                return result;
        }
        copy_samples(self, block);
    }
    return SOURCE_BLOCK;
}

static enum source_result skim(struct recording *recording, struct error *error)
{
    return next_record((struct edf_reader *)recording, error);
}

static bool select_signal(struct edf_reader *self, const struct recording_channel *about,
                          double scale, struct edf_channel *channel, struct error *error)
{
    const struct edf_signal *signal = &self->header.signals[about->number - 1];
    *channel = (struct edf_channel){signal, signal->gain * scale, signal->zero * scale};
    if (isnan(about->rate_hz))
        return FAIL(error, "'%s' has no sample rate: it is not a waveform", about->label);
    if (about->rate_hz > RECORDING_MAX_RATE_HZ)
        return FAIL(error, "'%s' has %.4g samples a second, and the limit is %d", about->label,
                    about->rate_hz, RECORDING_MAX_RATE_HZ);
    if (!reader_can_pass(fabs(channel->gain) * (1 << 24) + fabs(channel->zero)))
        return FAIL(error, "the header gives '%s' no usable physical and digital range",
                    about->label);
    if (signal->samples > self->samples)
        self->samples = signal->samples;
    return true;
}

static bool select_signals(struct recording *recording, struct error *error)
{
    struct edf_reader *self = (struct edf_reader *)recording;
    const struct selection *selection = &recording->assignment.selection;
    for (size_t i = 0; i < selection->count; i++) {
        int channel = selection->channels[i];
        if (channel >= 0 && !select_signal(self, &recording->info.channels[channel],
                                           selection->scales[i], &self->channels[i], error))
            return false;
    }
    return true;
}

static void close_reader(struct source *source)
{
    struct edf_reader *self = (struct edf_reader *)source;
    edf_header_finish(&self->header);
    stream_close(self->recording.stream);
    free(self);
}

/* Times count from the first record, which may start some time after the header's whole second. */
static void find_origin(struct edf_reader *self)
{
    const struct edf_header *header = &self->header;
    if (header->record_s > 0 && has_record(self, 0))
        self->origin_s = edf_record_onset_s(header, self->recording.stream->at);
    if (!(fabs(self->origin_s) <= READER_MAX_GAP_S))
        self->origin_s = 0;
    self->onset_s = -header->record_s;
    double fastest_hz = 0;
    for (size_t i = 0; i < header->channel_count; i++)
        fastest_hz = fmax(fastest_hz, header->channels[i].rate_hz);
    self->tolerance_s = fmin(fmax(0.5 / fastest_hz, MIN_TOLERANCE_S), header->record_s / 2);
}

struct recording *edf_reader_open(struct stream *stream, struct error *error)
{
    struct edf_reader *self = memory_new(1, sizeof *self);
    const struct edf_header *header = &self->header;
    self->recording = (struct recording){.source = {read_block, close_reader},
                                         .select = select_signals,
                                         .skim = skim,
                                         .stream = stream,
                                         .labelled = true};
    if (!edf_header_read(&self->header, stream, error) ||
        !stream_want(stream, header->record_size, error)) {
        close_reader(&self->recording.source);
        return NULL;
    }
    find_origin(self);
    self->recording.info = (struct recording_info){.name = stream->name,
                                                   .format = header->format,
                                                   .start_s = header->start_s + self->origin_s,
                                                   .channel_count = header->channel_count,
                                                   .channels = header->channels};
    return &self->recording;
}
