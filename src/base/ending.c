// The first thread to end the process waits for all holds to be released, and then runs the steps.
// It uses atomics, since a signal handler cannot take a lock.
#include "base/ending.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { MAX_STEPS = 4 };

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
