#include "dsp/pap/boxcar.h"

#include <assert.h>

void pap_boxcar_init(struct pap_boxcar *boxcar, size_t length)
{
    assert(length > 0 && length <= PAP_BOXCAR_MAX);
    *boxcar = (struct pap_boxcar){.length = length};
}

double pap_boxcar_push(struct pap_boxcar *boxcar, double value)
{
    boxcar->sum += value - boxcar->values[boxcar->next];
    boxcar->values[boxcar->next] = value;
    if (++boxcar->next == boxcar->length)
        boxcar->next = 0;
    return boxcar->sum / (double)boxcar->length;
}

double pap_boxcar_oldest(const struct pap_boxcar *boxcar)
{
    return boxcar->values[boxcar->next];
}
