#pragma once
#include <signal.h>

// Ending the process from any thread or signal handler, with nothing left behind.

// Adds a step, which must be safe in a signal handler. Call it before there are other threads.
void ending_add_step(void (*step)(void));
// Runs the steps in order. From then on no other thread gets past ending_hold.
void ending_clean_up(void);

// Keeps the steps from running while something is made and noted down for them. Between the two,
// allocate nothing. Returns the signal mask to put back.
sigset_t ending_hold(void);
void ending_release(const sigset_t *mask);

// Says so, cleans up and flushes what has been written. The status is 1.
_Noreturn void ending_for_lack_of_memory(void);
