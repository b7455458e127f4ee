/* Each unit test program defines add_tests(); support/main.c does the rest. */
#pragma once

#include <check.h>
#include <string.h>

void add_tests(TCase *tests);

#define assert_contains(text, part) \
    ck_assert_msg(strstr(text, part), "'%s' is not in: %s", part, text)
