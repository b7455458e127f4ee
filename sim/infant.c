#include "sim/infant.h"

#include <math.h>

#include "base/civil.h"
#include "base/units.h"

/* The circuit's pressure follows the valve with this time constant. */
static const double RISE_S = 0.025;
/* Between the supply and the sensors, and from there through the prongs; in cmH2O s/L. */
static const double CIRCUIT_RESISTANCE = 5;
static const double PRONG_RESISTANCE = 12;
/* With the hose off its connector, only this stands between the sensors and the room. */
static const double OPEN_HOSE_RESISTANCE = 1;
/* The leak is a share of what is delivered in a breath of this length. */
static const double USUAL_INSPIRATION_S = 0.3;
/* The prongs shift all the time: the opening's size wanders by this share, over a few breaths. */
static const double DRIFT_SHARE = 0.1;
static const double DRIFT_S = 5;
/* Newborns breathe in for about 0.35 s whatever their rate, until that is most of the cycle. */
static const double EFFORT_S = 0.35;
static const double EFFORT_SHARE = 0.42;
static const double PERIOD_SPREAD = 0.08;
static const double EFFORT_SPREAD = 0.15;
/* By then a trigger is listening. */
static const double FIRST_EFFORT_S = 0.6;
/* A fiftieth of the lung's time constant. */
static const double LONGEST_STEP_S = 0.002;

struct infant_settings infant_defaults(void)
{
    return (struct infant_settings){
        .resistance_cmh2o_s_l = 70,
        .compliance_l_cmh2o = 0.001,
        .rate_bpm = 50,
        .effort_cmh2o = 4,
        .leak_percent = 40,
        .pip_cmh2o = 18,
        .peep_cmh2o = 5,
        .rate_hz = 200,
        .flow_noise_l_min = 0.03,
        .pressure_noise_cmh2o = 0.05,
        .flow_offset_l_min = 0.1,
        .pressure_offset_cmh2o = 0.3,
        .seed = 1,
    };
}

static double muscle_cmh2o(struct infant *infant, double time_s)
{
    const struct infant_settings *settings = &infant->settings;
    if (settings->rate_bpm > 0 && !settings->apnea &&
        time_s >= infant->effort_start_s + infant->period_s) {
        infant->efforts++;
        infant->effort_start_s = time_s;
        infant->period_s =
            MINUTE_S / settings->rate_bpm * (1 + PERIOD_SPREAD * random_noise(&infant->random));
        infant->effort_s = fmin(EFFORT_S, EFFORT_SHARE * infant->period_s);
        infant->effort_cmh2o =
            settings->effort_cmh2o * (1 + EFFORT_SPREAD * random_noise(&infant->random));
    }
    double since_s = time_s - infant->effort_start_s;
    return since_s > 0 && since_s < infant->effort_s
               ? infant->effort_cmh2o * sin(M_PI * since_s / infant->effort_s)
               : 0;
}

/* The leak is an orifice: its flow in L/s is this times the root of the pressure in the nose. */
static double leak_opening(const struct infant *infant)
{
    const struct infant_settings *settings = &infant->settings;
    double tidal_l = settings->compliance_l_cmh2o * (settings->pip_cmh2o - settings->peep_cmh2o);
    double leaked_l = tidal_l * settings->leak_percent / (100 - settings->leak_percent);
    return leaked_l / (USUAL_INSPIRATION_S * sqrt(settings->pip_cmh2o)) * exp(infant->leak_drift);
}

/* Returns the flow through the sensors, in L/s. */
static double advance(struct infant *infant, double time_s, double step_s)
{
    const struct infant_settings *settings = &infant->settings;
    double target_cmh2o = infant->valve_on ? settings->pip_cmh2o : settings->peep_cmh2o;
    infant->supply_cmh2o += (target_cmh2o - infant->supply_cmh2o) * step_s / (step_s + RISE_S);
    double supply_cmh2o = settings->disconnected ? 0 : infant->supply_cmh2o;
    double alveoli_cmh2o =
        infant->volume_l / settings->compliance_l_cmh2o - muscle_cmh2o(infant, time_s);

    /* What enters the nose leaves by the leak or the airway: a quadratic in the pressure's root. */
    double upstream = CIRCUIT_RESISTANCE + PRONG_RESISTANCE;
    double airway = settings->resistance_cmh2o_s_l;
    double conductance = 1 / upstream + 1 / airway;
    double inflow = supply_cmh2o / upstream + alveoli_cmh2o / airway;
    double opening = leak_opening(infant);
    double root =
        (sqrt(opening * opening + 4 * conductance * fabs(inflow)) - opening) / (2 * conductance);
    double nose_cmh2o = copysign(root * root, inflow);
    infant->volume_l += (nose_cmh2o - alveoli_cmh2o) / airway * step_s;

    if (settings->disconnected)
        return infant->supply_cmh2o / (CIRCUIT_RESISTANCE + OPEN_HOSE_RESISTANCE);
    return (supply_cmh2o - nose_cmh2o) / upstream;
}

static void sense(struct infant *infant, double pressure_cmh2o, double flow_l_s,
                  struct block *block)
{
    const struct infant_settings *settings = &infant->settings;
    double pressure_error = settings->pressure_offset_cmh2o +
                            settings->pressure_noise_cmh2o * random_noise(&infant->random);
    double flow_error =
        settings->flow_offset_l_min + settings->flow_noise_l_min * random_noise(&infant->random);
    block->samples[0][0] = (pressure_cmh2o + pressure_error) * PA_PER_CMH2O;
    block->samples[1][0] = flow_l_s + flow_error / MINUTE_S;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    (void)error;
    struct infant *infant = (struct infant *)source;
    const struct infant_settings *settings = &infant->settings;
    double period_s = 1 / source->rate_hz;
    double time_s = infant->samples++ * period_s;
    infant->leak_drift +=
        DRIFT_SHARE * sqrt(2 * period_s / DRIFT_S) * random_noise(&infant->random) -
        infant->leak_drift * period_s / DRIFT_S;
    int steps = (int)ceil(period_s / LONGEST_STEP_S);
    double flow_l_s = 0;
    for (int left = steps - 1; left >= 0; left--)
        flow_l_s = advance(infant, time_s - left * period_s / steps, period_s / steps);

    block->start_s = time_s;
    block->count = 1;
    block->gap_before = block->clipped = false;
    if (time_s < settings->idle_s)
        sense(infant, 0, 0, block);
    else
        sense(infant, infant->supply_cmh2o - CIRCUIT_RESISTANCE * flow_l_s, flow_l_s, block);
    return SOURCE_BLOCK;
}

void infant_init(struct infant *infant, const struct infant_settings *settings)
{
    *infant = (struct infant){
        .source = {.read = read_block,
                   .rate_hz = settings->rate_hz,
                   .channels = 2,
                   .fd = -1,
                   .origin_s = NAN},
        .settings = *settings,
        .random = {settings->seed},
        .supply_cmh2o = settings->peep_cmh2o,
        .volume_l = settings->compliance_l_cmh2o * settings->peep_cmh2o,
        .period_s = settings->idle_s + FIRST_EFFORT_S,
    };
}
