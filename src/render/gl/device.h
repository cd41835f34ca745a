#pragma once
#include "base/error.h"

#include <stddef.h>

// The one OpenGL context that everything is drawn with, window or not. For the main thread only.

typedef struct {
    const char *vendor, *renderer, *version, *glsl, *context;
    int max_size, max_texture_size, max_samples;
} DeviceInfo;

// Begins creating the context on another thread, for a caller that knows it will draw.
void device_prepare(void);
// Waits for that thread, which must not be running when the process exits.
void device_settle(void);
// Starts the context if need be. Returns NULL if there is none to be had.
const DeviceInfo *device_start(Error *error);
// Lets go of the context while a window's own is in use, and takes it back.
void device_make_current(bool current);
// Fails if GL has reported an error since the last check.
bool device_check(const char *activity, Error *error);
// How many buffers, textures, framebuffers and programs exist, by asking the driver.
size_t device_object_count(void);
