// Ends the process from any thread or signal handler, leaving no temporary file or child behind.
#pragma once
#include <signal.h>

// Adds a clean-up step, which must be safe in a signal handler. Call this before starting threads.
void ending_add_step(void (*step)(void));
// Runs the steps in order. From then on no other thread gets past ending_hold.
void ending_clean_up(void);

// Delays the clean-up while a file or child is created and recorded for a step to remove. Allocate
// nothing before ending_release, to which the returned signal mask must be passed.
sigset_t ending_hold(void);
void ending_release(const sigset_t *mask);
