// Tests of the child process that runs within limits of time and memory.
#include "base/parallel.h"
#include "platform/bounded.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

static char megabyte[1 << 20];
static BoundedResult result;
static Error error;

static BoundedJob job_for(const char *const *arguments, double seconds) {
    return (BoundedJob){arguments, megabyte, sizeof megabyte, seconds, 64 << 20, sizeof megabyte};
}

static BoundedOutcome shell(const char *command, double seconds) {
    buffer_free(&result.output);
    const char *const arguments[] = {"sh", "-c", command, NULL};
    const BoundedJob job = job_for(arguments, seconds);
    return bounded_run(&job, &result, &error);
}

static void copy_through_cat(void *same, size_t index) {
    const char *const arguments[] = {"cat", NULL};
    const BoundedJob job = job_for(arguments, 60);
    BoundedResult copy;
    Error ignored;
    ((bool *)same)[index] = bounded_run(&job, &copy, &ignored) == BOUNDED_DONE &&
                            copy.output.size == sizeof megabyte &&
                            memcmp(copy.output.data, megabyte, sizeof megabyte) == 0;
    buffer_free(&copy.output);
}

static void carries_more_than_a_pipe_holds_on_several_threads(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof megabyte; i++) megabyte[i] = (char)(i % 113);
    bool same[8];
    parallel_for(8, copy_through_cat, same);
    for (size_t i = 0; i < 8; i++) assert_true(same[i]);
}

static void tells_the_endings_apart(void **state) {
    (void)state;
    assert_int_equal(shell("seq 9999 >&2; exit 3", 60), BOUNDED_FAILED);
    assert_string_equal(strrchr(result.said, '\n'), "\n9999");
    assert_int_equal(shell("sleep 100", 0.1), BOUNDED_TOO_SLOW);
    assert_int_equal(shell("exec >&- 2>&-; sleep 100", 0.1), BOUNDED_TOO_SLOW);
    assert_int_equal(shell("yes", 60), BOUNDED_TOO_MUCH_OUTPUT);
    assert_int_equal(shell("kill -SEGV $$", 60), BOUNDED_CRASHED);
    buffer_free(&result.output);
    const char *const arguments[] = {"no-such-program", NULL};
    const BoundedJob job = job_for(arguments, 60);
    assert_int_equal(bounded_run(&job, &result, &error), BOUNDED_NOT_INSTALLED);
}

static void limits_memory_and_hands_down_no_descriptor(void **state) {
    (void)state;
    assert_int_equal(dup2(STDERR_FILENO, 57), 57);
    assert_int_equal(shell("ulimit -d; test ! -e /proc/self/fd/57", 60), BOUNDED_DONE);
    assert_string_equal(buffer_text(&result.output), "65536\n");
    close(57);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(carries_more_than_a_pipe_holds_on_several_threads),
        cmocka_unit_test(tells_the_endings_apart),
        cmocka_unit_test(limits_memory_and_hands_down_no_descriptor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
