#include "tests/support/infant_bench.h"

#include "tests/support/suite.h"

void infant_bench_init(struct infant_bench *bench, struct infant_settings infant,
                       struct ventilator_settings settings)
{
    /* Zeroing is the caller's job. */
    infant.flow_offset_l_min = infant.pressure_offset_cmh2o = 0;
    bench->score = (struct infant_score){0};
    infant_init(&bench->infant, &infant);
    ventilator_init(&bench->ventilator, &settings, infant.rate_hz);
}

void infant_bench_step(struct infant_bench *bench)
{
    static struct block block;
    struct error error;
    if (source_read(&bench->infant.source, &block, &error) != SOURCE_BLOCK)
        ck_abort_msg("%s", error.text);
    bool listening = bench->ventilator.trigger.stage == VENTILATOR_LISTEN;
    struct ventilator_news news =
        ventilator_step(&bench->ventilator, block.samples[0][0], block.samples[1][0]);
    infant_score_step(&bench->score, &bench->infant, listening, news.started == BREATH_TRIGGERED);
    bench->infant.valve_on = ventilator_valve_on(&bench->ventilator);
}

void infant_bench_run_for(struct infant_bench *bench, double duration_s)
{
    for (double end_s = bench->ventilator.time_s + duration_s; bench->ventilator.time_s < end_s;)
        infant_bench_step(bench);
}
