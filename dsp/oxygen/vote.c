#include "dsp/oxygen/vote.h"

#include <math.h>

#include "base/stats.h"

/* The least height of a breath, as a share of the typical one. Each is about 1.6 times the last. */
static const double SHARES[VOTE_HEIGHTS] = {0.08, 0.14, 0.22, 0.35, 0.5};
/* Of calm breathing. Below it, one count is hardly steadier than another. */
static const double USUAL_VARIATION = 0.05;
/* A count that has too few breaths to show a variation is taken to have this. */
static const double MOST_VARIATION = 1;
/* A count that is more than a breath or so from the median pulls no harder for it. */
static const double MAX_PULL_BPM = 2.5;

static double variation_of(const struct ballot *ballot)
{
    return fmin(ballot->train.variation, MOST_VARIATION);
}

void vote_add(struct vote *vote, struct curve *curve, double typical_pa,
              const struct oxygen_settings *settings)
{
    struct ballot *ballot = NULL;
    for (int i = 0; i < VOTE_HEIGHTS; i++) {
        int before = curve->turn_count;
        curve_thin_turns(curve, fmax(SHARES[i] * typical_pa, settings->min_amplitude_pa));
        if (!ballot || curve->turn_count != before) {
            ballot = &vote->ballots[vote->count++];
            ballot->rate_bpm = curve_rate_bpm(curve, settings->min_width_s, &ballot->train);
            ballot->weight = 0;
        }
        if (!isnan(ballot->rate_bpm))
            ballot->weight += 1 / pow(variation_of(ballot) + USUAL_VARIATION, 2);
    }
}

/* Were `median` the median. */
static struct vote_result result_around(const struct vote *vote, const struct ballot *median)
{
    double total = 0;
    double pull_bpm = 0;
    double dissent_bpm = 0;
    double variation = 0;
    for (const struct ballot *other = vote->ballots; other < vote->ballots + vote->count; other++) {
        if (other->weight == 0)
            continue;
        double off_bpm = other->rate_bpm - median->rate_bpm;
        total += other->weight;
        pull_bpm += other->weight * stats_clamp(off_bpm, -MAX_PULL_BPM, MAX_PULL_BPM);
        dissent_bpm += other->weight * fabs(off_bpm);
        variation += other->weight * variation_of(other);
    }
    return (struct vote_result){&median->train, median->rate_bpm + pull_bpm / total,
                                dissent_bpm / total, variation / total};
}

struct vote_result vote_result(const struct vote *vote)
{
    struct vote_result best = {&vote->ballots[0].train, NAN, INFINITY, INFINITY};
    for (int i = 0; i < vote->count; i++) {
        struct vote_result result = result_around(vote, &vote->ballots[i]);
        if (result.dissent_bpm < best.dissent_bpm)
            best = result;
    }
    return best;
}
