// Opens and reads input files, and remembers them so that no output overwrites an input.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdint.h>

// Opens a regular file of at most `limit` bytes and remembers it as read. Returns -1 on failure.
int input_open(const char *path, uint64_t limit, Error *error);
size_t input_size(int descriptor);
// Reads up to `size` bytes, fewer only at the end of the file. Returns -1 and sets errno on
// failure.
int64_t input_read(int descriptor, void *bytes, size_t size);
bool input_read_all(const char *path, uint64_t limit, Buffer *contents, Error *error);
// Remembers a file as read without opening it, for when its contents come from a cache.
void input_remember(const char *path);
// Forgets every file, for when a script starts again as a new run.
void input_forget_all(void);
// Whether this run has opened the file, under any of its names.
bool input_was_read(const char *path);

// Names the format that these first bytes identify ("a Git LFS pointer"), or returns NULL.
const char *input_format(const void *bytes, size_t size);
