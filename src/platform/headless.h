#pragma once
#include "base/error.h"

typedef void (*GlFunction)(void);

// The process's one EGL context: OpenGL 3.3 core, with no window and no need of a display. It is
// left current on no thread, so any thread may create it.
bool headless_create(Error *error);
void headless_make_current(bool current);
GlFunction headless_function(const char *name);
// Where the context came from, for --gl-info.
const char *headless_source(void);
