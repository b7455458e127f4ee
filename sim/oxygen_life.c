#include "sim/oxygen_life.h"

#include <math.h>

#include "base/civil.h"

/* 16 hours of use, and some in each slot. People leave the machine running while they wash or eat.
 */
static const struct {
    double until_h;
    enum therapy_state state;
} ROUTINE[] = {
    {7, THERAPY_IN_USE},  {7.75, THERAPY_IDLE}, {9.5, THERAPY_OFF},
    {13, THERAPY_IN_USE}, {13.5, THERAPY_IDLE}, {17, THERAPY_OFF},
    {20, THERAPY_IN_USE}, {20.5, THERAPY_IDLE}, {21.5, THERAPY_OFF},
};

/* Either way. Under half the shortest entry, so that their order holds. */
static const double ROUTINE_JITTER_H = 0.2;

static const struct {
    double least_s, most_s;
} LENGTHS[MISHAP_KINDS] = {
    [MISHAP_COUGH] = {1.5, 6}, [MISHAP_TALK] = {10, 60},     [MISHAP_KNOCK] = {0.3, 1.5},
    [MISHAP_KINK] = {10, 90},  [MISHAP_DROPOUT] = {0.05, 5}, [MISHAP_APNEA] = {10, 50},
};

static void follow_routine(struct oxygen_life *life)
{
    double until_h = ROUTINE[life->next_entry].until_h +
                     random_between(&life->random, -ROUTINE_JITTER_H, ROUTINE_JITTER_H);
    life->state = ROUTINE[life->next_entry].state;
    life->state_until_s = life->midnight_s + until_h * HOUR_S;
    life->next_entry = (life->next_entry + 1) % COUNT_OF(ROUTINE);
    if (life->next_entry == 0)
        life->midnight_s += DAY_S;
}

static void plan_mishap(struct oxygen_life *life, enum mishap_kind kind)
{
    struct mishap *mishap = &life->mishaps[kind];
    mishap->start_s =
        mishap->end_s - mishap->mean_wait_s * log(random_between(&life->random, 1e-9, 1 - 1e-9));
    mishap->end_s = mishap->start_s +
                    random_between(&life->random, LENGTHS[kind].least_s, LENGTHS[kind].most_s);
}

void oxygen_life_init(struct oxygen_life *life, const struct simulator_settings *settings,
                      uint64_t seed, double clock_s)
{
    const enum therapy_state fixed_states[] = {[WEARING_ALWAYS] = THERAPY_IN_USE,
                                               [WEARING_NEVER] = THERAPY_IDLE,
                                               [WEARING_MACHINE_OFF] = THERAPY_OFF};
    const struct disturbance_settings *often = &settings->disturbances;
    const double per_h[MISHAP_KINDS] = {often->coughs_per_h,   often->talks_per_h,
                                        often->knocks_per_h,   often->kinks_per_h,
                                        often->dropouts_per_h, often->apneas_per_h};
    *life = (struct oxygen_life){
        .random = {seed},
        .state = fixed_states[settings->wearing],
        .state_until_s = settings->wearing == WEARING_DAILY ? 0 : INFINITY,
        .stop_s = settings->stop_s > 0 ? settings->stop_s : INFINITY,
        .midnight_s = -clock_s,
    };
    for (int kind = 0; kind < MISHAP_KINDS; kind++)
        life->mishaps[kind].mean_wait_s = per_h[kind] > 0 ? HOUR_S / per_h[kind] : INFINITY;
    oxygen_life_advance(life, 0);
}

static bool can_happen(enum mishap_kind kind, enum therapy_state state)
{
    if (kind == MISHAP_COUGH || kind == MISHAP_TALK || kind == MISHAP_APNEA)
        return state == THERAPY_IN_USE;
    return kind != MISHAP_KINK || state != THERAPY_OFF;
}

void oxygen_life_advance(struct oxygen_life *life, double time_s)
{
    while (time_s >= life->state_until_s)
        follow_routine(life);
    bool stopped = time_s >= life->stop_s;
    if (stopped && life->state == THERAPY_IN_USE)
        life->state = THERAPY_IDLE;
    life->next_change_s = stopped ? life->state_until_s : fmin(life->state_until_s, life->stop_s);
    life->disturbed = false;
    for (int kind = 0; kind < MISHAP_KINDS; kind++) {
        const struct mishap *mishap = &life->mishaps[kind];
        while (time_s >= mishap->end_s)
            plan_mishap(life, kind);
        bool begun = time_s >= mishap->start_s;
        life->happening[kind] = begun && can_happen(kind, life->state);
        life->disturbed |= life->happening[kind];
        life->next_change_s = fmin(life->next_change_s, begun ? mishap->end_s : mishap->start_s);
    }
}
