/* What the tests of the C interface share. */
#pragma once

#include <lanerng/lanerng.h>

#include <stdio.h>
#include <string.h>

static int failures = 0;

static void expect(int holds, int line) {
    if (!holds) {
        printf("line %d fails; the last message is: %s\n", line, lanerng_message());
        ++failures;
    }
}

#define EXPECT(condition) expect(condition, __LINE__)
#define EXPECT_OK(call) EXPECT((call) == LANERNG_OK)
#define EXPECT_FAILS(call, status, part)                                                           \
    EXPECT((call) == (status) && strstr(lanerng_message(), part) != NULL)
#define EXPECT_REFUSED(call, part) EXPECT_FAILS(call, LANERNG_INVALID_ARGUMENT, part)
