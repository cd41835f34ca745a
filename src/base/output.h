// Writes output files atomically: a file appears whole or not at all.
#pragma once
#include "base/error.h"

#include <stddef.h>

// A file that is being written under a temporary name, and will then be renamed.
typedef struct {
    char *path;   // as the user gave it
    char *target; // with links followed
    char *temporary;
    int descriptor;
} Output;

// Fails if the path plainly cannot be written, or names a file that this run has read.
bool output_check(const char *path, Error *error);
// Finds out whether a file could be written in the folder that holds `path`, by writing one there
// and removing it. Missing folders are not created.
bool output_try_folder(const char *path, Error *error);
// Creates the folders that are missing. Follow with output_commit or output_discard.
bool output_begin(Output *output, const char *path, Error *error);
// Appends the bytes and puts the file in place. On failure any earlier file is left as it was.
bool output_commit(Output *output, const void *bytes, size_t size, Error *error);
void output_discard(Output *output);
// Writes a file only if the name is free, even against another process. `taken` is set if the name
// belongs to anything but a file of these very bytes.
bool output_create(const char *path, const void *bytes, size_t size, bool *taken, Error *error);
// Removes every unfinished file. Safe in a signal handler.
void output_abandon_all(void);

// These return false and set errno on failure.

// Creates the missing folders before the last slash. The path is changed only during the call.
bool output_create_folders(char *path);
// Waits until the file's contents are on the disk.
bool output_flush(int descriptor);
// Writes all the bytes.
bool output_write(int descriptor, const void *bytes, size_t size);
