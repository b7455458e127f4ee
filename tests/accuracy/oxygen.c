/* The oxygen monitor through simulated days beside the smooth, silent concentrator. */
#include "base/cleanup.h"
#include "tests/accuracy/topic.h"
#include "tests/support/oxygen_run.h"

static const struct {
    const char *name;
    enum wearing wearing;
    double rate_bpm, variation_percent, drift_percent, tubing_m;
    struct disturbance_settings disturbances;
} SCENES[] = {
    {"16/min, at the machine's own pace", WEARING_ALWAYS, 16, 4},
    {"the pace drifts by 3%, and the size by 15%", WEARING_ALWAYS, 18, 4, 3},
    {"coughs, speech, knocks, kinks and lost samples",
     WEARING_ALWAYS,
     18,
     4,
     0,
     0,
     {5, 5, 5, 1, 5}},
    {"30 apneas an hour", WEARING_ALWAYS, 18, 4, .disturbances.apneas_per_h = 30},
    {"30/min and constant coughing", WEARING_ALWAYS, 30, 4, .disturbances.coughs_per_h = 600},
    {"15 m of tubing: ten times the ripple", WEARING_ALWAYS, 18, 4, 0, 15},
    {"an empty tube, turns that vary by 15%", WEARING_NEVER, 18, 15},
};

void print_figures(void)
{
    puts("| 36 simulated hours | Right rates | Wrong rates | In use h | Idle or off h | Unknown h "
         "|");
    puts("|---|---|---|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(SCENES); i++) {
        struct simulator_settings scene = oxygen_scene((int)i, 10, 36 * 60);
        scene.wearing = SCENES[i].wearing;
        scene.patient.rate_bpm = SCENES[i].rate_bpm;
        scene.machine.variation_percent = SCENES[i].variation_percent;
        scene.machine.drift_percent = SCENES[i].drift_percent;
        scene.tubing_m = SCENES[i].tubing_m;
        scene.disturbances = SCENES[i].disturbances;
        struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
        const int *phases = tally.states;
        printf("| %s | %d | %d | %.1f | %.1f | %.1f |\n", SCENES[i].name, tally.right, tally.wrong,
               phases[THERAPY_IN_USE] / 120.0, (phases[THERAPY_IDLE] + phases[THERAPY_OFF]) / 120.0,
               phases[THERAPY_UNUSABLE] / 120.0);
    }
    puts("");
}
