#pragma once
#include <stdbool.h>

// For a library that is opened at need, so that a run with no use for it neither waits for it nor
// requires it. Its functions are listed as X(name), and kept in a struct of LOADER_POINTERs.

#define LOADER_POINTER(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses)

// NULL if it is not installed. It stays open for the rest of the run.
void *loader_open(const char *file);
// Stores the function's address in `pointer`.
bool loader_find(void *library, const char *name, void *pointer);
