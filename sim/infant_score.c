#include "sim/infant_score.h"

/* Later than this, a third of the infant's breath is over before the machine helps. */
static const double PROMPT_S = 0.1;

void infant_score_step(struct infant_score *score, const struct infant *infant, bool listening,
                       bool triggered)
{
    if (infant->efforts != score->efforts) {
        score->efforts = infant->efforts;
        score->heard += listening;
        score->awaited = listening;
        score->answered = false;
    }
    if (!triggered)
        return;
    double delay_s = (infant->samples - 1) / infant->source.rate_hz - infant->effort_start_s;
    score->triggers++;
    if (score->answered || delay_s > infant->effort_s) {
        score->false_triggers++;
    } else if (score->awaited && delay_s <= PROMPT_S) {
        score->prompt++;
        score->prompt_delay_s += delay_s;
    }
    score->answered = true;
}
