// Runs a program that reads untrusted data, so that it can neither hang nor crash this one.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

// As a job's first argument, runs this program again.
#define BOUNDED_THIS_PROGRAM "/proc/self/exe"

typedef enum {
    BOUNDED_DONE,
    BOUNDED_NOT_INSTALLED,
    BOUNDED_TOO_SLOW,
    BOUNDED_TOO_MUCH_OUTPUT,
    BOUNDED_CRASHED, // or ran out of memory, which often looks the same
    BOUNDED_FAILED,  // exited with a status other than 0, or could not be started
} BoundedOutcome;

typedef struct {
    // Ends in NULL. The first is looked up on PATH; there is no shell.
    const char *const *arguments;
    const void *input;
    size_t input_size;
    double seconds;    // by the clock on the wall
    size_t memory;     // bytes that it may allocate
    size_t max_output; // bytes of standard output, and of any file that it writes
} BoundedJob;

typedef struct {
    Buffer output;   // the caller frees it, whatever the outcome
    char said[1024]; // the end of its standard error, without the last newline
} BoundedResult;

// A job that decodes an image. It has 20 seconds and 1 GiB, and more in step with the two sizes.
BoundedJob bounded_decoding_job(const char *const *arguments, const void *input, size_t input_size,
                                size_t decoded_size);

// Waits for the program, which inherits no descriptor and never outlives this process. Any outcome
// but BOUNDED_DONE sets the error. Several threads may call it at once.
BoundedOutcome bounded_run(const BoundedJob *job, BoundedResult *result, Error *error);
// Kills the programs that are running, and waits for them. Safe in a signal handler.
void bounded_abandon(void);

// Lets a child hand bytes to a library that only opens paths, and leave nothing on the disk.
typedef struct {
    int descriptor; // closing it frees the file
    char path[32];
} MemoryFile;

bool bounded_memory_file(const void *bytes, size_t size, MemoryFile *file, Error *error);
