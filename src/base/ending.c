// The first thread to end the process waits for all holds to be released, and then runs the steps.
// It uses atomics, since a signal handler cannot take a lock.
#include "base/ending.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { MAX_STEPS = 4, FLUSH_SECONDS = 2 };

static void (*steps[MAX_STEPS])(void);
static size_t step_count;
static atomic_uint holders;
static atomic_bool begun, cleaned;
static _Thread_local volatile sig_atomic_t ends_here;

void ending_add_step(void (*step)(void)) {
    if (step_count == MAX_STEPS) abort();
    steps[step_count++] = step;
}

static sigset_t block_signals(void) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    return before;
}

static void wait_a_moment(void) {
    nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
}

void ending_clean_up(void) {
    const sigset_t mask = block_signals();
    ends_here = true;
    if (!atomic_exchange(&begun, true)) {
        while (holders) wait_a_moment();
        for (size_t i = 0; i < step_count; i++) steps[i]();
        cleaned = true;
    }
    while (!cleaned) wait_a_moment();
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

sigset_t ending_hold(void) {
    const sigset_t mask = block_signals();
    holders++;
    if (!begun || ends_here) return mask;
    ending_release(&mask);
    for (;;) pause();
}

void ending_release(const sigset_t *mask) {
    holders--;
    pthread_sigmask(SIG_SETMASK, mask, NULL);
}

static void stop_waiting(int number) {
    (void)number;
    _exit(1);
}

// Uses _exit, since exit would unload the driver's libraries while other threads are using them.
_Noreturn void ending_for_lack_of_memory(void) {
    static const char message[] = "matlab: out of memory\n";
    static atomic_flag taken = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&taken))
        for (;;) pause();
    ending_clean_up();
    fflush(stdout);
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    // Flushing may block on a stream whose lock another thread holds while it waits for input.
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = stop_waiting}, NULL);
    alarm(FLUSH_SECONDS);
    fflush(NULL);
    _exit(1);
}
