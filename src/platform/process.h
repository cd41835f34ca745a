// Runs a child process, such as a video encoder, and feeds it through its standard input.
#pragma once
#include "base/error.h"

#include <stdio.h>
#include <sys/types.h>

enum { PROCESS_LOG_TAIL = 1000 };

// What the child prints goes to `log`, for the error message.
typedef struct {
    pid_t id;
    int input;
    FILE *log;
    char name[64];
    char said[PROCESS_LOG_TAIL + 1]; // the end of the log, once the child has finished
} Process;

// Looks the program up on PATH. No shell is involved. Sets errno on failure.
bool process_start(Process *process, char *const *arguments, Error *error);
// False if the child has stopped reading; process_finish then says why.
bool process_write(Process *process, const void *bytes, size_t size);
// Closes the input and waits. Fails unless the child exits with 0.
bool process_finish(Process *process, Error *error);
void process_kill(Process *process);
// Kills every child that is running, bounded ones too, and waits. Safe in a signal handler.
void process_abandon(void);
