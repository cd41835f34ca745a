#pragma once
#include "base/error.h"

typedef void (*GlFunction)(void);

// An EGL context: OpenGL 3.3 core, with no window and no need of a display.
typedef struct {
    void *display, *context;
    const char *source; // for --gl-info
} Headless;

// Leaves it current on no thread, so any thread may create it.
bool headless_create(Headless *headless, Error *error);
void headless_make_current(const Headless *headless, bool current);
GlFunction headless_function(const char *name);
