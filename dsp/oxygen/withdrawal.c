#include "dsp/oxygen/withdrawal.h"

#include <math.h>

/* Beside the breaths, a smaller machine hardly changed a count while it was still in the signal. */
static const double HARMLESS_MACHINE = 0.5;
/* A machine that mattered would have been found within this time. */
static const double MAX_WITHDRAWN_S = 3600;
/* A change of the machine can take this long to show. */
static const double JUMP_DELAY_S = 120;
/* And a shape that repeats, this long. */
static const double SAMENESS_DELAY_S = 180;

/* A rhythm that is only likely could be an even sleeper, unless it leaves nothing of the signal. */
static bool is_due(const struct machine *machine, const struct hearing *hearing,
                   enum breath_sign sign)
{
    bool learnt = machine->news == MACHINE_FOUND || machine->news == MACHINE_PROVEN;
    bool mattered = hearing->machine_pa > HARMLESS_MACHINE * hearing->breaths->size_pa;
    bool is_sure = machine->knowledge == MACHINE_CERTAIN || sign == SIGN_NONE;
    return mattered && (hearing->from_flow || (learnt && is_sure));
}

void withdrawal_update(struct withdrawal *withdrawal, const struct machine *machine,
                       const struct hearing *hearing, enum breath_sign sign, struct phase *phase)
{
    withdrawal->since_found_s += phase->duration_s;
    if (machine->news == MACHINE_FOUND) {
        /* It was in the signal that was searched, even if another machine was being followed. */
        double searched_s = (double)machine->steady_ticks / TICK_HZ - phase->duration_s;
        withdrawal->unproven_s = fmax(withdrawal->unproven_s, searched_s);
        withdrawal->since_found_s = 0;
    } else if (machine->news == MACHINE_JUMPED) {
        withdrawal->unproven_s = fmax(withdrawal->unproven_s, JUMP_DELAY_S);
    }
    if (is_due(machine, hearing, sign)) {
        double known_s = machine_is_heard(machine) ? withdrawal->since_found_s : 0;
        double doubted_s = hearing->from_flow ? withdrawal->unwatched_s : withdrawal->unproven_s;
        phase->withdrawn_from_s = fmin(doubted_s, MAX_WITHDRAWN_S);
        phase->withdrawn_to_s = fmin(known_s, phase->withdrawn_from_s);
    }
    if (sign == SIGN_MACHINE_LIKE) {
        double alike_s = hearing->alike_s + SAMENESS_DELAY_S;
        phase->withdrawn_from_s = withdrawal->was_machine_like ? 0 : alike_s;
        phase->withdrawn_to_s = 0;
    }
    withdrawal->was_machine_like = sign == SIGN_MACHINE_LIKE;
    bool proven = machine->knowledge == MACHINE_CERTAIN && machine_is_heard(machine) &&
                  !machine->keeps_jumping && machine->news != MACHINE_JUMPED;
    withdrawal->unproven_s += phase->duration_s;
    if (hearing->flow_blind || withdrawal->unwatched_s > 0)
        withdrawal->unwatched_s += phase->duration_s;
    if (proven || hearing->from_flow || phase->state == THERAPY_OFF)
        withdrawal->unproven_s = withdrawal->unwatched_s = 0;
}
