/* How often "no breathing seen" is sent in the first year of patients with ordinary outings. */
#include "tests/accuracy/topic.h"
#include "tests/support/outings.h"

enum {
    PATIENTS = 200,
    FIRST_SEED = 1001, /* the constants were chosen on seeds from 1 */
};

void print_figures(void)
{
    puts("| Routine | Notices a year | Patients with over 2 | Typical limit |\n|---|---|---|---|");
    for (enum outing_routine routine = 0; routine < ROUTINES; routine++) {
        double notices = 0, over_two = 0, limit_h = 0;
        for (uint64_t seed = FIRST_SEED; seed < FIRST_SEED + PATIENTS; seed++) {
            struct outing_score score = outings_score(routine, 365, seed);
            notices += score.notices;
            over_two += score.notices > 2;
            limit_h += score.limit_h;
        }
        printf("| %s | %.1f | %.1f%% | %.0f h |\n", outing_routine_names[routine],
               notices / PATIENTS, 100 * over_two / PATIENTS, limit_h / PATIENTS);
    }
    puts("");
}
