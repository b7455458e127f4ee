#include "dsp/oxygen/warp.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "dsp/oxygen/wave.h"

/* A piece's misfit says as much about its timing as this many independent samples would. */
static const double PIECE_SAMPLES = 2;
/* Of the pattern's power: a piece that fits better than this is no surer for it. */
static const double LEAST_MISFIT = 0.01;
/* In standard deviations: the most that the timing moves from piece to piece. */
static const double REACH = 3;
/* In points of the table. With less, the timing could not move by a single one. */
static const double LEAST_DEVIATION = 0.5;

enum {
    MAX_REACH = 32, /* points */
    LANES = 8,      /* that the compiler can keep in vectors; every table has a multiple of it */
};

/* The signal is cut into pieces. A piece's shift is by how many points the pattern is ahead. */
struct lattice {
    int points, piece_ticks, pieces;
    float points_per_tick;
    int reach;
    float step_cost; /* of a change of shift, times its square */
    float least_misfit;
    float twice[2 * HARMONICS_MAX_POINTS]; /* the table, and the table again */
};

static void lattice_init(struct lattice *lattice, const struct pattern *pattern, int count)
{
    int points = lattice->points = pattern->table.points;
    lattice->piece_ticks = (int)ceil(pattern->period_ticks / WARP_PIECES);
    lattice->pieces = count / lattice->piece_ticks;
    lattice->points_per_tick = (float)(points / pattern->period_ticks);
    double deviation = fmax(pattern->jitter * points / sqrt(2 * WARP_PIECES), LEAST_DEVIATION);
    lattice->reach = (int)fmin(ceil(REACH * deviation), MAX_REACH);
    lattice->step_cost = (float)(1 / (2 * deviation * deviation));
    for (int i = 0; i < 2 * points; i++)
        lattice->twice[i] = pattern->table.values[1 + i % points];
    lattice->least_misfit =
        (float)(LEAST_MISFIT * lattice->piece_ticks) * wave_variance(lattice->twice, points) +
        WAVE_TINY;
}

/* Each piece is weighed against its own best fit, so a pause in the breathing counts the most. */
static void add_misfit(const struct lattice *lattice, const float *slope, int first, float *costs)
{
    float misfits[HARMONICS_MAX_POINTS] = {0};
    for (int tick = first; tick < first + lattice->piece_ticks; tick++) {
        int point = (int)((float)tick * lattice->points_per_tick + 0.5F) & (lattice->points - 1);
        const float *expected = lattice->twice + point;
        float seen = slope[tick];
        for (int shift = 0; shift < lattice->points; shift += LANES)
            for (int i = shift; i < shift + LANES; i++)
                misfits[i] += (seen - expected[i]) * (seen - expected[i]);
    }
    for (int shift = 0; shift < lattice->points; shift++)
        costs[shift] += (float)(PIECE_SAMPLES / 2) * logf(misfits[shift] + lattice->least_misfit);
}

/* The least cost of reaching each shift from the piece before. */
static void advance(const struct lattice *lattice, const float *before, float *restrict costs)
{
    int points = lattice->points;
    float around[HARMONICS_MAX_POINTS + 2 * MAX_REACH];
    for (int i = 0; i < points + 2 * MAX_REACH; i++)
        around[i] = before[(i - MAX_REACH) & (points - 1)];
    memcpy(costs, before, (size_t)points * sizeof(float));
    for (int step = -lattice->reach; step <= lattice->reach; step++) {
        const float *from = around + MAX_REACH + step;
        float cost = lattice->step_cost * (float)(step * step);
        for (int shift = 0; shift < points; shift += LANES)
            for (int i = shift; i < shift + LANES; i++)
                costs[i] = from[i] + cost < costs[i] ? from[i] + cost : costs[i];
    }
}

/* The shift within `reach` of `next` from which that is cheapest to get to. It is not wrapped. */
static int cheapest(const float *costs, int points, int next, int reach, float step_cost)
{
    int best = next;
    float least = INFINITY;
    for (int step = -reach; step <= reach; step++) {
        float cost = costs[(next + step) & (points - 1)] + step_cost * (float)(step * step);
        if (cost < least) {
            least = cost;
            best = next + step;
        }
    }
    return best;
}

/* Viterbi's algorithm. The pieces end with the slope, and `spare` ticks come before them. */
static void find_shifts(const struct lattice *lattice, const float *slope, int spare, float *costs,
                        int *shifts)
{
    int points = lattice->points;
    memset(costs, 0, (size_t)points * sizeof(float));
    for (int piece = 0; piece < lattice->pieces; piece++) {
        float *own = costs + piece * points;
        if (piece > 0)
            advance(lattice, own - points, own);
        add_misfit(lattice, slope, spare + piece * lattice->piece_ticks, own);
    }
    int last = lattice->pieces - 1;
    shifts[last] = cheapest(costs + last * points, points, 0, points / 2, 0);
    for (int piece = last - 1; piece >= 0; piece--)
        shifts[piece] = cheapest(costs + piece * points, points, shifts[piece + 1], lattice->reach,
                                 lattice->step_cost);
}

void warp_fit(struct warp *warp, const struct pattern *pattern, struct past slope)
{
    struct lattice lattice;
    lattice_init(&lattice, pattern, slope.count);
    assert(lattice.pieces >= 2);
    int shifts[WARP_MAX_TICKS] = {0};
    int spare = slope.count % lattice.piece_ticks;
    find_shifts(&lattice, slope.now - slope.count, spare, warp->costs, shifts);

    /* The shift runs straight from the middle of one piece to that of the next. */
    int whole_cycles = (shifts[0] & (lattice.points - 1)) - shifts[0];
    warp->count = slope.count;
    for (int tick = 0; tick < slope.count; tick++) {
        double at =
            stats_clamp((tick - spare + 0.5) / lattice.piece_ticks - 0.5, 0, lattice.pieces - 1);
        int piece = at < lattice.pieces - 1 ? (int)at : lattice.pieces - 2;
        double shift =
            whole_cycles + shifts[piece] + (at - piece) * (shifts[piece + 1] - shifts[piece]);
        warp->cycles[tick] =
            (float)((tick * (double)lattice.points_per_tick + shift) / lattice.points);
        warp->own[tick] = period_table_at(&pattern->table, warp->cycles[tick]);
    }
    /* A turn that is shorter is steeper, and reaches the same pressure. */
    for (int tick = 1; tick < slope.count - 1; tick++)
        warp->own[tick] *=
            (warp->cycles[tick + 1] - warp->cycles[tick - 1]) * (float)pattern->period_ticks / 2;
}

double warp_gain(const struct warp *warp, struct past slope)
{
    const float *own = warp->own + warp->count - slope.count;
    return wave_dot(slope.now - slope.count, own, slope.count) /
           (wave_dot(own, own, slope.count) + WAVE_TINY);
}

double warp_left(const struct warp *warp, struct past slope, double gain)
{
    const float *own = warp->own + warp->count - slope.count;
    float rest[WARP_MAX_TICKS];
    for (int i = 0; i < slope.count; i++)
        rest[i] = slope.now[i - slope.count] - (float)gain * own[i];
    return wave_pressure_size(rest, slope.count) /
           (fabs(gain) * wave_pressure_size(own, slope.count) + WAVE_TINY);
}
