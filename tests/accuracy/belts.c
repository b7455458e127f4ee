/* The heart rate from simulated belts, with a beat in them and with none. */
#include <math.h>

#include "base/random.h"
#include "dsp/belts/summary.h"
#include "tests/accuracy/topic.h"
#include "tests/support/belts_body.h"

enum {
    RECORDINGS = 200,
    LONGEST_PHASES = 16,
};

static const double TOLERANCE_BPM = 3;

struct seen {
    struct belts_phase phases[LONGEST_PHASES];
    size_t count;
};

static void on_phase(const struct belts_phase *phase, void *context)
{
    struct seen *seen = context;
    ck_assert_uint_lt(seen->count, LONGEST_PHASES);
    seen->phases[seen->count++] = *phase;
}

static void feed(void *monitor, const struct block *block)
{
    belts_monitor_feed(monitor, block);
}

static struct belts_summary summary_of(const struct belts_body *body)
{
    struct belts_settings settings = belts_settings_defaults();
    struct belts_calibration calibration = {0};
    struct seen seen = {0};
    struct belts_monitor *monitor =
        belts_monitor_new(&settings, &calibration, body->simulator.rate_hz, true,
                          (struct belts_listener){.on_phase = on_phase, .context = &seen});
    belts_body_feed(body, feed, monitor);
    belts_monitor_finish(monitor);
    belts_monitor_free(monitor);
    return belts_summarise(seen.phases, seen.count);
}

static struct belts_body random_body(struct random *random, int seed, double rate_hz)
{
    double phases = floor(random_between(random, 2, LONGEST_PHASES));
    struct belts_body body = belts_body_new(seed, phases * BELTS_PHASE_S);
    body.simulator.rate_hz = rate_hz;
    body.simulator.patient.rate_bpm = random_between(random, 8, 40);
    body.belts.heart_rate_bpm =
        random_between(random, fmax(45, 1.8 * body.simulator.patient.rate_bpm), 180);
    body.belts.heartbeat_percent = random_between(random, 2, 4);
    body.belts.noise_percent = random_between(random, 0, 0.6);
    return body;
}

static void print_row(int rate_hz, bool beating)
{
    struct random random = {1};
    int right = 0, none = 0;
    for (int seed = 1; seed <= RECORDINGS; seed++) {
        struct belts_body body = random_body(&random, seed, rate_hz);
        body.belts.heartbeat_percent *= beating;
        double heart_bpm = summary_of(&body).heart_rate_bpm;
        right += beating && fabs(heart_bpm - body.belts.heart_rate_bpm) <= TOLERANCE_BPM;
        none += isnan(heart_bpm) != 0;
    }
    printf("| %d Hz, %s | %d | %d | %d |\n", rate_hz, beating ? "with a beat" : "with no beat",
           right, RECORDINGS - right - none, none);
}

void print_figures(void)
{
    printf("| Heart rate of %d simulated recordings | Within 3/min | Wrong | None given |\n"
           "|---|---|---|---|\n",
           RECORDINGS);
    print_row(50, true);
    print_row(10, true);
    print_row(50, false);
}
