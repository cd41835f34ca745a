// Opens a shared library at first use, so that other runs neither wait for it nor require it.
#pragma once
#include "base/error.h"

// A library's functions are listed as X(name), and kept in a struct of LOADER_POINTERs.
#define LOADER_POINTER(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses)
// `library FUNCTIONS(LOADER_AND_FIND)` fills the struct `functions`, and is true if all are found.
#define LOADER_AND_FIND(name) &&loader_find(library, #name, &functions.name)

// Returns NULL if the library is not installed. It stays open for the rest of the run.
void *loader_open(const char *file);
// Stores the function's address in `pointer`.
bool loader_find(void *library, const char *name, void *pointer);
// Says that a library cannot be opened, and which package holds it. Returns false.
bool loader_missing(const char *file, const char *package, Error *error);
