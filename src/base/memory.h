// Allocation that never returns NULL, and hints that make large allocations faster.
#pragma once
#include <stdbool.h>
#include <stddef.h>

// Sizes are checked against the documented limits before they get here, so running out is not
// recoverable: these end the run with a message, and never return NULL.
#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))
NEVER_NULL void *memory_alloc(size_t count, size_t size);
NEVER_NULL void *memory_zeroed(size_t count, size_t size);
NEVER_NULL void *memory_resize(void *memory, size_t count, size_t size);
NEVER_NULL void *memory_copy(const void *source, size_t count, size_t size);
NEVER_NULL char *memory_string(const char *text);

// Prints "out of memory", cleans up, flushes the output and exits with status 1.
_Noreturn void memory_exhausted(void);
// Ends the run unless this much address space is left.
void memory_require_room(size_t bytes);
// Makes malloc reuse freed blocks of a picture's size, which saves their page faults.
void memory_keep_freed_blocks(void);
// Prepares huge pages for a large block that a library is about to malloc and fill. If this returns
// true, call memory_stop_expecting afterwards.
bool memory_expect_block(size_t bytes);
void memory_stop_expecting(void);

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// What a higher layer keeps beside a mesh or an image, such as its copy on the GPU.
typedef struct {
    void *data;
    void (*release)(void *data);
} Attachment;
