#include "cli/setup/reader.h"

#include <math.h>
#include <poll.h>
#include <string.h>

#include "base/format.h"
#include "base/memory.h"
#include "cli/setup/rehearsal.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"

static const double PIECE_S = 0.25;
static const double REDRAW_S = 0.2;
/* In a terminal: slow enough to follow, and the ten minutes take one. */
static const double REHEARSAL_SPEED = 10;
/* Gaussian noise stays within five times its RMS for hours. */
static const double NOISE_PEAKS = 8;
/* A breath moves even a derivative sensor by more than this. */
static const double FAINT_PA = 0.5;

enum {
    PLOT_ROWS = 5 /* so that two plots and the instructions above them fit in 24 lines */
};

void summary_add(struct signal_summary *summary, const struct block *block, size_t channels)
{
    for (size_t i = 0; i < block->count; i++) {
        double sample = block->samples[0][i];
        summary->lowest = summary->count ? fmin(summary->lowest, sample) : sample;
        summary->highest = summary->count ? fmax(summary->highest, sample) : sample;
        summary->sum += sample;
        summary->sum_of_squares += sample * sample;
        summary->count++;
        if (channels > OXYGEN_FLOW && !isnan(block->samples[OXYGEN_FLOW][i])) {
            summary->flow_sum_l_min += block->samples[OXYGEN_FLOW][i];
            summary->flow_count++;
        }
    }
    summary->clipped += block->clipped ? block->count : 0;
}

double summary_mean_l_min(const struct signal_summary *summary)
{
    return 2 * summary->flow_count > summary->count
               ? summary->flow_sum_l_min / (double)summary->flow_count
               : NAN;
}

double summary_mean_pa(const struct signal_summary *summary)
{
    return summary->sum / (double)summary->count;
}

double summary_rms_pa(const struct signal_summary *summary)
{
    double mean = summary_mean_pa(summary);
    return sqrt(fmax(0, summary->sum_of_squares / (double)summary->count - mean * mean));
}

double summary_swing_pa(const struct signal_summary *summary)
{
    double mean = summary_mean_pa(summary);
    return fmax(summary->highest - mean, mean - summary->lowest);
}

bool summary_has_moved(const struct signal_summary *summary, double noise_pa)
{
    return summary->highest > summary->lowest && summary_swing_pa(summary) > NOISE_PEAKS * noise_pa;
}

static void draw_frame(struct setup_reader *reader, const char *line)
{
    reader->drawn_s = system_steady_s();
    chart_terminal_line(&reader->terminal, "%s", line);
    waveform_print_trace(&reader->terminal, &reader->trace, 0, "The sensor now (Pa)");
    if (reader->phase && reader->phase->count > 0)
        waveform_print_phase(&reader->terminal, reader->phase);
    chart_terminal_rewind(&reader->terminal);
}

static void hide_frame(struct setup_reader *reader)
{
    if (reader->terminal.is_tty && reader->terminal.rewound > 0)
        printf("\r\033[%dA\033[J", reader->terminal.rewound);
    reader->terminal.rewound = 0;
    reader->drawn_s = 0;
}

static bool note_failure(struct setup_reader *reader, const struct error *error)
{
    hide_frame(reader);
    reader->failed = true;
    session_fail(reader->session, "no_sensor", "Mend that, and compare with breathctl sensors.",
                 "The sensor gives no samples: %s.", error->text);
    return false;
}

bool reader_survey(const struct setup_session *session, struct survey *survey, struct error *error)
{
    if (!session->flags.rehearse)
        return survey_take(survey, &session->config.sensor, error);
    rehearsal_survey(session, survey);
    return true;
}

struct setup_reader *reader_new(struct setup_session *session, enum wearing asked)
{
    struct setup_reader *reader = memory_new(1, sizeof *reader);
    reader->session = session;
    reader->terminal = chart_terminal_open(stdout);
    reader->terminal.rows = PLOT_ROWS;
    waveform_trace_init(&reader->trace);
    struct error error;
    static const enum sensor_role roles[] = {ROLE_SIGNAL, ROLE_OXYGEN_FLOW};
    size_t count = session_has_flow(session) ? OXYGEN_CHANNELS : 1;
    reader->source = session->flags.rehearse
                         ? rehearsal_open(session, asked)
                         : sensor_open(&session->config.sensor, roles, count, PIECE_S, &error);
    if (!reader->source)
        note_failure(reader, &error);
    return reader;
}

void reader_free(struct setup_reader *reader)
{
    hide_frame(reader);
    source_close(reader->source);
    oxygen_monitor_free(reader->monitor);
    free(reader);
}

struct source *reader_simulator(const struct setup_reader *reader)
{
    return reader->session->flags.rehearse ? rehearsal_simulator(reader->source) : NULL;
}

/* The source itself gives up on a device that is silent. */
static bool await_delivery(struct setup_reader *reader)
{
    struct error error;
    enum source_result result;
    while ((result = source_read(reader->source, &reader->delivery, &error)) == SOURCE_AGAIN)
        poll(&(struct pollfd){reader->source->fd, POLLIN}, 1, -1);
    reader->taken = 0;
    return result == SOURCE_BLOCK || note_failure(reader, &error);
}

/* Deliveries are joined while nobody reads. Cutting them up again keeps every step to its time. */
bool reader_next(struct setup_reader *reader)
{
    const struct block *delivery = &reader->delivery;
    if (!reader->source || (reader->taken == delivery->count && !await_delivery(reader)))
        return false;
    double rate_hz = reader->source->rate_hz;
    struct block *piece = &reader->piece;
    piece->start_s = delivery->start_s + (double)reader->taken / rate_hz;
    piece->count = (size_t)fmin(ceil(PIECE_S * rate_hz), (double)(delivery->count - reader->taken));
    piece->gap_before = delivery->gap_before && reader->taken == 0;
    piece->clipped = delivery->clipped;
    size_t channels = reader->source->channels;
    for (size_t c = 0; c < channels; c++)
        memcpy(piece->samples[c], delivery->samples[c] + reader->taken,
               piece->count * sizeof(float));
    reader->taken += piece->count;
    reader->time_s = piece->start_s + (double)piece->count / rate_hz;
    summary_add(&reader->all, piece, channels);
    waveform_trace_add(&reader->trace, piece, 1, rate_hz);
    if (reader->monitor)
        oxygen_monitor_feed(reader->monitor, piece);
    return true;
}

bool reader_note_silence(struct setup_reader *reader)
{
    struct setup_session *session = reader->session;
    const struct signal_summary *signal = &reader->all;
    if (signal->highest == signal->lowest)
        session_fail(session, "dead_sensor",
                     "Check its supply and its wires, and that its tubes are on. If they are good, "
                     "replace the sensor.",
                     "The sensor gives one value all the time, with not even noise.");
    else if (!summary_has_moved(signal, session->record.noise_pa))
        session_fail(session, "no_plumbing",
                     "Check that oxygen flows, and that both of the sensor's ports are joined to "
                     "the tap: one directly, one through the porous plug. A pulse-dose machine "
                     "gives nothing on an empty tube: for that, add --response.",
                     "The sensor works, but no pressure from the tubing reaches it.");
    else if (summary_swing_pa(signal) < FAINT_PA)
        session_fail(session, "too_faint",
                     "Check the range and its unit against the data sheet. If the driver reports "
                     "in kPa and not in Pa, add --unit kPa. Otherwise look for a leak at the tap, "
                     "or a plug that is missing.",
                     "The signal moves by only %.2g Pa, where it should by tens.",
                     summary_swing_pa(signal));
    else
        return false;
    return true;
}

bool reader_follow(struct setup_reader *reader, bool more, const char *format, ...)
{
    if (!more) {
        hide_frame(reader);
        return false;
    }
    if (reader->terminal.is_tty && reader->all.count > 0 &&
        system_steady_s() - reader->drawn_s >= REDRAW_S) {
        char line[256];
        FORMAT_PRINTABLE(line, format);
        draw_frame(reader, line);
    }
    if (reader->terminal.is_tty && reader->session->flags.rehearse)
        usleep((useconds_t)(1e6 * PIECE_S / REHEARSAL_SPEED));
    return reader_next(reader);
}
