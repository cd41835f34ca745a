// The engine reports failure by filling an Error and returning false or NULL. Only bindings raise.
#pragma once
#include <stdbool.h>

typedef struct {
    char message[2048];
} Error;

__attribute__((format(printf, 2, 3))) void error_set(Error *error, const char *format, ...);

// Sets the message and evaluates to false, for `return FAIL(error, ...)`.
#define FAIL(...) (error_set(__VA_ARGS__), false)
