#pragma once
#include "base/error.h"

typedef void (*GlFunction)(void);

enum { HEADLESS_MAX_DEVICES = 64 };

// An EGL context: OpenGL 3.3 core, with no window and no need of a display.
typedef struct {
    void *display, *context;
    const char *source; // for --gl-info
} Headless;

// Opens libEGL. The others need it to have succeeded.
bool headless_load(Error *error);

// Devices are numbered from 0, in EGL's order.
int headless_device_count(void);
bool headless_device_is_software(int device);
// The one that a context is on, or -1 if EGL does not say.
int headless_device_of(const Headless *headless);

// Both leave it current on no thread, so any thread may create it. A device has room for one.
bool headless_create_on(Headless *headless, int device);
// On whichever device the driver picks, as a last resort.
bool headless_create_anywhere(Headless *headless, Error *error);
void headless_destroy(Headless *headless);

void headless_make_current(const Headless *headless, bool current);
GlFunction headless_function(const char *name);
