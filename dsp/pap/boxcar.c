#include "dsp/pap/boxcar.h"

#include <assert.h>

void pap_boxcar_init(struct pap_boxcar *boxcar, size_t length)
{
    assert(length > 0 && length <= PAP_BOXCAR_MAX);
    *boxcar = (struct pap_boxcar){.length = length, .share = 1 / (double)length};
}

double pap_boxcar_oldest(const struct pap_boxcar *boxcar)
{
    return boxcar->values[boxcar->next];
}
