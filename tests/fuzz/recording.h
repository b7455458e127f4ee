/* What the targets for recordings share: reading the input every way, and checking the blocks. */
#pragma once

#include <assert.h>
#include <math.h>
#include <sys/mman.h>

#include "recording/listener.h"
#include "recording/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file that holds the input until the next call. */
static inline const char *fuzz_file(const uint8_t *data, size_t size)
{
    static int fd = -1;
    static char path[32];
    if (fd < 0)
        fd = memfd_create("input", MFD_CLOEXEC);
    if (ftruncate(fd, 0) != 0 || pwrite(fd, data, size, 0) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return path;
}

static inline void check_annotation(const struct annotation *annotation, void *context)
{
    (void)context;
    assert(isfinite(annotation->onset_s) && !isinf(annotation->duration_s) && annotation->text[0]);
}

static inline void check_blocks(struct source *source)
{
    static struct block block;
    struct error error;
    double last_s = 0;
    assert(source->rate_hz > 0 && source->rate_hz <= RECORDING_MAX_RATE_HZ + 1);
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        assert(block.count >= 1 && block.count <= BLOCK_MAX_SAMPLES);
        assert(isfinite(block.start_s) && block.start_s >= last_s);
        last_s = block.start_s;
        for (size_t c = 0; c < source->channels; c++)
            for (size_t i = 0; i < block.count; i++)
                assert(isfinite(block.samples[c][i]));
    }
}

static inline void fuzz_recording(const char *path, const struct recording_options *options)
{
    static const char *const labels[] = {"press", NULL};
    static const struct channel_role roles[] = {
        {"flow", .unit = "L/s", .any_unit = true},
        {"pressure", labels, "Pa", .optional = true},
        {0},
    };
    struct error error;
    AUTO(recording_close) struct recording *recording = recording_open(path, options, &error);
    if (!recording)
        return;
    recording_on_annotation(recording, check_annotation, NULL);
    struct source *source = recording_select(recording, roles, &error);
    if (source) {
        check_blocks(source);
        return;
    }
    while (recording_skim(recording, &error) == SOURCE_BLOCK)
        assert(!(recording_summary(recording).duration_s < 0));
}

static inline void check_note(const struct error *note, void *context)
{
    (void)context;
    assert(note->text[0]);
}
