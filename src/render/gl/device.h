// The device: the OpenGL context that everything is drawn with, whether or not there is a window.
#pragma once
#include "base/error.h"
#include "platform/window.h"
#include "render/gl/gpus.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

typedef struct {
    const char *vendor, *renderer, *version, *glsl, *context;
    int max_size, max_texture_size, max_samples;
} DeviceInfo;

// For the main thread only. All zero is a device that has not been started.
typedef struct {
    DeviceInfo info;  // set by device_start
    bool llvmpipe;    // likewise
    GpuChoice choice; // set before it is prepared or started
    Headless headless;
    Window *hidden_window; // gives the context where there is a display but no EGL
    pthread_t thread;
    bool preparing, attempted, started;
    atomic_bool thread_done; // set by the thread, as the last thing that it does
    Error error;
} Device;

// Begins creating the context on another thread, for a caller that knows it will draw.
void device_prepare(Device *device);
// Whether that thread is still at work. While it is, the process must not call `exit`.
bool device_is_starting(const Device *device);
// Waits for that thread.
void device_wait(Device *device);
// Starts the context if need be.
bool device_start(Device *device, Error *error);
// Lets go of the context while a window's own is in use, and takes it back.
void device_make_current(const Device *device, bool current);
// Fails if GL has reported an error since the last check, or if the GPU has ever been reset.
bool device_check(const char *activity, Error *error);
// How many buffers, textures, framebuffers and programs exist, by asking the driver.
size_t device_object_count(const Device *device);
