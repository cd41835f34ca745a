// Starts threads for each loop, which take indices from a shared atomic counter.
#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

enum { MAX_THREADS = 16 };

typedef struct {
    atomic_size_t next;
    size_t count;
    void (*job)(void *context, size_t index);
    void *context;
} Loop;

unsigned parallel_width(void) {
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
    return cores < 1 ? 1 : cores > MAX_THREADS ? MAX_THREADS : (unsigned)cores;
}

static void *work(void *shared) {
    Loop *loop = shared;
    for (size_t index = loop->next++; index < loop->count; index = loop->next++)
        loop->job(loop->context, index);
    return NULL;
}

void parallel_for(size_t count, void (*job)(void *context, size_t index), void *context) {
    Loop loop = {.count = count, .job = job, .context = context};
    const unsigned width = count > 1 ? parallel_width() : 1;
    pthread_t helpers[MAX_THREADS];
    unsigned started = 0;
    while (started + 1 < width && started + 1 < count &&
           pthread_create(&helpers[started], NULL, work, &loop) == 0)
        started++;
    work(&loop);
    while (started) pthread_join(helpers[--started], NULL);
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
