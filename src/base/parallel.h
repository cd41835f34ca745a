// Runs a loop on all cores, and tells the time.
#pragma once
#include <stddef.h>

// How many threads are worth running: the cores this process may use, at most 16.
unsigned parallel_width(void);

// Calls job(context, 0) to job(context, count - 1) on all cores, and returns when all are done.
void parallel_for(size_t count, void (*job)(void *context, size_t index), void *context);

// Seconds on a clock that only goes forward.
double clock_seconds(void);
