// Creates an OpenGL 3.3 core context that needs no window and no display.
#pragma once
#include "base/error.h"

typedef void (*GlFunction)(void);

enum { HEADLESS_MAX_DEVICES = 64 };

typedef struct {
    void *display, *context;
    const char *source; // for --gl-info
} Headless;

// Opens libEGL. This must succeed before any other function here is called.
bool headless_load(Error *error);

// Devices are numbered from 0, in EGL's order.
int headless_device_count(void);
bool headless_device_is_software(int device);
// The device that a context is on, or -1 if EGL does not say.
int headless_device_of(const Headless *headless);

// A new context is current on no thread, so any thread may create it. A device can have only one.
bool headless_create_on(Headless *headless, int device);
// On whichever device the driver picks, as a last resort.
bool headless_create_anywhere(Headless *headless, Error *error);
void headless_destroy(Headless *headless);

void headless_make_current(const Headless *headless, bool current);
GlFunction headless_function(const char *name);
