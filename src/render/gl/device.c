// Creates the context, on another thread if asked to, and reads its limits.
#include "render/gl/device.h"

#include "base/memory.h"

#include <glad/gl.h>
#include <string.h>

enum { THREAD_STACK = 8 << 20 };

// These come from GL_ARB_robustness, which is no part of OpenGL 3.3.
enum { LOSE_CONTEXT_ON_RESET = 0x8252, RESET_NOTIFICATION_STRATEGY = 0x8256 };
typedef GLenum ResetStatus(void);

static ResetStatus *reset_status; // NULL if the context reports no resets
// A driver reports a reset only while the reset lasts, but the context is lost for good.
static bool context_lost;

static void watch_for_resets(GlFunction (*find)(const char *name)) {
    GLint strategy = 0;
    glGetIntegerv(RESET_NOTIFICATION_STRATEGY, &strategy);
    // This also clears the error that a driver without the extension gives.
    if (glGetError() == GL_NO_ERROR && strategy == LOSE_CONTEXT_ON_RESET)
        reset_status = (ResetStatus *)find("glGetGraphicsResetStatusARB");
}

static bool check_not_reset(const char *activity, Error *error) {
    if (!context_lost && reset_status) context_lost = reset_status() != GL_NO_ERROR;
    return !context_lost ||
           FAIL(error,
                "the GPU was reset while %s, and nothing more can be drawn in this run. Drivers "
                "reset a GPU that takes too long: try a smaller picture, fewer samples or "
                "--gpu software",
                activity);
}

static void *create_context(void *shared) {
    Device *device = shared;
    // If llvmpipe had no memory to start its threads, it would wait for them for ever. So fail now
    // unless there is still room for a thread's stack.
    if (gpus_create_context(&device->choice, &device->headless, &device->error))
        memory_require_room(THREAD_STACK);
    device->thread_done = true;
    return NULL;
}

void device_prepare(Device *device) {
    if (device->attempted) return;
    device->attempted = device->preparing =
        pthread_create(&device->thread, NULL, create_context, device) == 0;
}

bool device_is_starting(const Device *device) {
    return device->preparing && !device->thread_done;
}

void device_wait(Device *device) {
    if (device->preparing) pthread_join(device->thread, NULL);
    device->preparing = false;
}

void device_make_current(const Device *device, bool current) {
    if (device->headless.context)
        headless_make_current(&device->headless, current);
    else
        window_make_current(current ? device->hidden_window : NULL);
}

static int smaller_limit(GLenum name, int other) {
    GLint values[2] = {0, 0};
    glGetIntegerv(name, values);
    return values[0] < other ? values[0] : other;
}

static DeviceInfo describe(const Device *device) {
    const int texture_size = smaller_limit(GL_MAX_TEXTURE_SIZE, INT32_MAX);
    return (DeviceInfo){
        .vendor = (const char *)glGetString(GL_VENDOR),
        .renderer = (const char *)glGetString(GL_RENDERER),
        .version = (const char *)glGetString(GL_VERSION),
        .glsl = (const char *)glGetString(GL_SHADING_LANGUAGE_VERSION),
        .context = device->headless.context ? device->headless.source : "hidden GLFW window",
        .max_size = smaller_limit(GL_MAX_VIEWPORT_DIMS,
                                  smaller_limit(GL_MAX_RENDERBUFFER_SIZE, texture_size)),
        .max_texture_size = texture_size,
        .max_samples =
            smaller_limit(GL_MAX_SAMPLES, smaller_limit(GL_MAX_COLOR_TEXTURE_SAMPLES, INT32_MAX)),
    };
}

// Without EGL, a hidden window gives the context. GLFW cannot put it on a device that was chosen.
static void fall_back(Device *device, Error *error) {
    if (gpus_fall_back_to_software(&device->headless))
        memory_require_room(THREAD_STACK);
    else
        device->hidden_window = window_open("matlab", 16, 16, false, error);
}

bool device_start(Device *device, Error *error) {
    if (device->started)
        return !context_lost || check_not_reset("drawing an earlier picture", error);
    device_wait(device);
    if (!device->attempted) create_context(device);
    device->attempted = true;
    if (!device->headless.context && !device->choice.wanted[0]) fall_back(device, error);
    if (!device->headless.context && !device->hidden_window) {
        *error = device->error;
        return false;
    }
    device_make_current(device, true);
    GlFunction (*const find)(const char *) =
        device->headless.context ? headless_function : window_function;
    if (!gladLoadGL(find))
        return FAIL(error, "cannot start OpenGL: the driver made a context but cannot use it");
    watch_for_resets(find);
    // The core profile wants some vertex array bound. Every mesh shares this one.
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glDisable(GL_DITHER);
    device->info = describe(device);
    device->llvmpipe = strstr(device->info.renderer, "llvmpipe") != NULL;
    device->started = true;
    return true;
}

bool device_check(const char *activity, Error *error) {
    const GLenum code = glGetError();
    if (!check_not_reset(activity, error)) return false;
    if (code == GL_OUT_OF_MEMORY)
        return FAIL(error, "the OpenGL driver ran out of memory while %s", activity);
    return code == GL_NO_ERROR || FAIL(error, "OpenGL error 0x%04X while %s", code, activity);
}

size_t device_object_count(const Device *device) {
    enum { HIGHEST_NAME = 1 << 16 };
    size_t count = 0;
    for (GLuint name = 1; device->started && name < HIGHEST_NAME; name++)
        count += (size_t)glIsBuffer(name) + glIsTexture(name) + glIsFramebuffer(name) +
                 glIsRenderbuffer(name) + glIsProgram(name) + glIsShader(name);
    return count;
}
