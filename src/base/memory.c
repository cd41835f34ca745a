// Wraps malloc with overflow checks, and tunes glibc and the kernel to avoid page faults.
#include "base/memory.h"

#include "base/ending.h"
#include "base/parallel.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { HUGE_PAGE = 2 << 20, SMALL_PAGE = 4096, FLUSH_SECONDS = 2 };
enum { MMAP_THRESHOLD = 16 << 20, TRIM_THRESHOLD = 64 << 20, DEFAULT_MMAP_MAX = 65536 };

void memory_keep_freed_blocks(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD);
    mallopt(M_TRIM_THRESHOLD, TRIM_THRESHOLD);
#endif
}

static void stop_waiting(int number) {
    (void)number;
    _exit(1);
}

// Uses _exit, since exit would unload the driver's libraries while other threads are using them.
_Noreturn void memory_exhausted(void) {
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

void memory_require_room(size_t bytes) {
    void *room = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) memory_exhausted();
    munmap(room, bytes);
}

static size_t byte_count(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes)) memory_exhausted();
    return bytes ? bytes : 1;
}

// Faulting in small pages one by one costs as much as filling them.
static void prefer_huge_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes < HUGE_PAGE) return;
    const size_t into_page = (uintptr_t)memory % SMALL_PAGE;
    madvise((char *)memory - into_page, bytes + into_page, MADV_HUGEPAGE);
#endif
}

static void touch_huge_page(void *memory, size_t index) {
    volatile char *page = (char *)memory + index * HUGE_PAGE;
    for (size_t at = 0; at < HUGE_PAGE; at += SMALL_PAGE) page[at] = 0;
}

// malloc would mmap such a block afresh, in small pages. So this grows the heap by a region in huge
// pages, faults that in on all cores, and frees it for the library's malloc to find.
bool memory_expect_block(size_t bytes) {
#ifdef __GLIBC__
    if (bytes < MMAP_THRESHOLD || bytes > INT_MAX / 4 * 3) return false;
    const size_t with_padding = bytes + bytes / 16;
    malloc_trim(0); // earlier such blocks, once freed, leave holes in the heap
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    mallopt(M_MMAP_MAX, 0);
    void *region = malloc(with_padding);
    mallopt(M_MMAP_MAX, DEFAULT_MMAP_MAX);
    if (region) prefer_huge_pages(region, with_padding);
    if (region) parallel_for(bytes / HUGE_PAGE, touch_huge_page, region);
    free(region);
    return true;
#else
    (void)bytes;
    return false;
#endif
}

void memory_stop_expecting(void) {
    memory_keep_freed_blocks();
}

void *memory_alloc(size_t count, size_t size) {
    return memory_resize(NULL, count, size);
}

void *memory_zeroed(size_t count, size_t size) {
    const size_t bytes = byte_count(count, size);
    void *memory = calloc(1, bytes);
    if (!memory) memory_exhausted();
    prefer_huge_pages(memory, bytes);
    return memory;
}

void *memory_resize(void *memory, size_t count, size_t size) {
    const size_t bytes = byte_count(count, size);
    void *resized = realloc(memory, bytes);
    if (!resized) memory_exhausted();
    prefer_huge_pages(resized, bytes);
    return resized;
}

void *memory_copy(const void *source, size_t count, size_t size) {
    void *copy = memory_alloc(count, size);
    if (count) memcpy(copy, source, count * size);
    return copy;
}

char *memory_string(const char *text) {
    return memory_copy(text, strlen(text) + 1, 1);
}
