/* The trigger on a simulated infant, beside a plain threshold on raw flow. */
#include "dsp/ventilator/ventilator.h"
#include "tests/accuracy/topic.h"
#include "tests/support/infant_bench.h"

static const double RUN_S = 600;

/* Summed over 30, 40, ... 80 breaths a minute. */
static struct infant_score score_of(struct infant_settings infant, bool raw_flow)
{
    struct ventilator_settings settings = ventilator_defaults();
    settings.raw_flow = raw_flow;
    struct infant_score sum = {0};
    for (int rate_bpm = 30; rate_bpm <= 80; rate_bpm += 10) {
        infant.rate_bpm = rate_bpm;
        struct infant_bench bench;
        infant_bench_init(&bench, infant, settings);
        infant_bench_run_for(&bench, RUN_S);
        sum.efforts += bench.score.efforts;
        sum.heard += bench.score.heard;
        sum.prompt += bench.score.prompt;
        sum.prompt_delay_s += bench.score.prompt_delay_s;
        sum.triggers += bench.score.triggers;
        sum.false_triggers += bench.score.false_triggers;
    }
    return sum;
}

static void print_row(const char *name, struct infant_settings infant, int leak_percent)
{
    infant.leak_percent = leak_percent;
    struct infant_score ours = score_of(infant, false), raw = score_of(infant, true);
    printf("| %s, %d%% | %.0f%% | %.0f%%, mean %.0f ms | %.1f%% | %.0f%% |\n", name, leak_percent,
           100.0 * ours.heard / (double)ours.efforts, 100.0 * ours.prompt / ours.heard,
           1000 * ours.prompt_delay_s / ours.prompt, 100.0 * ours.false_triggers / ours.triggers,
           100.0 * raw.false_triggers / raw.triggers);
}

void print_figures(void)
{
    puts("| Simulated infant, and leak | Efforts that begin while listening | Of those, triggered "
         "within 100 ms (target 95%) | False triggers (target under 2%) | False triggers on raw "
         "flow |\n|---|---|---|---|---|");
    print_row("default", infant_defaults(), 0);
    print_row("default", infant_defaults(), 70);

    struct infant_settings slow = infant_defaults();
    slow.resistance_cmh2o_s_l = 100;
    slow.compliance_l_cmh2o = 0.002;
    print_row("slow lung: 100 cmH2O s/L, 2 mL/cmH2O", slow, 70);

    struct infant_settings weak = infant_defaults();
    weak.resistance_cmh2o_s_l = 120;
    weak.compliance_l_cmh2o = 0.0007;
    weak.effort_cmh2o = 2;
    print_row("weak: 120 cmH2O s/L, 0.7 mL/cmH2O, efforts of 2 cmH2O", weak, 70);
}
