#include "dsp/oxygen/whitener.h"

#include "dsp/oxygen/wave.h"

/* Of the power, added as white noise. With less, the noise in a learnt shape would be raised too.
 */
static const double NOISE_FLOOR = 0.02;

/* Linear prediction, by Levinson's recursion. */
struct whitener whitener_fit(const float *wave, int count)
{
    double lagged[WHITENER_ORDER + 1];
    for (int lag = 0; lag <= WHITENER_ORDER; lag++)
        lagged[lag] = wave_dot(wave, wave + lag, count - lag);

    struct whitener whitener = {{1}};
    double unexplained = lagged[0] * (1 + NOISE_FLOOR) + WAVE_TINY;
    for (int order = 1; order <= WHITENER_ORDER; order++) {
        struct whitener last = whitener;
        double reflection = 0;
        for (int i = 0; i < order; i++)
            reflection -= last.taps[i] * lagged[order - i] / unexplained;
        for (int i = 1; i <= order; i++)
            whitener.taps[i] += (float)reflection * last.taps[order - i];
        unexplained *= 1 - reflection * reflection;
    }
    return whitener;
}

void whitener_apply(const struct whitener *whitener, const float *restrict wave, int count,
                    float *restrict out)
{
    wave_filter(whitener->taps, WHITENER_ORDER + 1, wave, count - WHITENER_ORDER, out);
}
