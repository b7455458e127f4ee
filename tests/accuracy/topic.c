/* Runs a topic as the one test of a Check program, since tests/support/ makes Check's assertions.
 */
#include "tests/accuracy/topic.h"

START_TEST(figures)
{
    print_figures();
    fflush(stdout);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_set_timeout(tests, 0);
    tcase_add_test(tests, figures);
}
