#include "render/gl/device.h"

#include "platform/headless.h"
#include "platform/window.h"

#include <glad/gl.h>
#include <pthread.h>

static struct {
    pthread_t thread;
    bool preparing, attempted, headless, started;
    Window *hidden_window; // stands in where there is a display but no EGL
    Error error;
    DeviceInfo info;
} device;

static void *create_context(void *unused) {
    device.headless = headless_create(&device.error);
    return unused;
}

void device_prepare(void) {
    if (device.attempted) return;
    device.attempted = device.preparing =
        pthread_create(&device.thread, NULL, create_context, NULL) == 0;
}

void device_settle(void) {
    if (device.preparing) pthread_join(device.thread, NULL);
    device.preparing = false;
}

void device_make_current(bool current) {
    if (device.headless)
        headless_make_current(current);
    else
        window_make_current(current ? device.hidden_window : NULL);
}

static int smaller_limit(GLenum name, int other) {
    GLint values[2] = {0, 0};
    glGetIntegerv(name, values);
    return values[0] < other ? values[0] : other;
}

static DeviceInfo describe(void) {
    const int texture_size = smaller_limit(GL_MAX_TEXTURE_SIZE, INT32_MAX);
    return (DeviceInfo){
        .vendor = (const char *)glGetString(GL_VENDOR),
        .renderer = (const char *)glGetString(GL_RENDERER),
        .version = (const char *)glGetString(GL_VERSION),
        .glsl = (const char *)glGetString(GL_SHADING_LANGUAGE_VERSION),
        .context = device.headless ? headless_source() : "hidden GLFW window",
        .max_size = smaller_limit(GL_MAX_VIEWPORT_DIMS,
                                  smaller_limit(GL_MAX_RENDERBUFFER_SIZE, texture_size)),
        .max_texture_size = texture_size,
        .max_samples =
            smaller_limit(GL_MAX_SAMPLES, smaller_limit(GL_MAX_COLOR_TEXTURE_SAMPLES, INT32_MAX)),
    };
}

const DeviceInfo *device_start(Error *error) {
    if (device.started) return &device.info;
    device_settle();
    if (!device.attempted) create_context(NULL);
    device.attempted = true;
    if (!device.headless) device.hidden_window = window_open("matlab", 16, 16, false, error);
    if (!device.headless && !device.hidden_window) {
        *error = device.error;
        return NULL;
    }
    device_make_current(true);
    if (!gladLoadGL(device.headless ? headless_function : window_function)) {
        error_set(error, "cannot start OpenGL: the driver made a context but cannot use it");
        return NULL;
    }
    // The core profile wants some vertex array bound. One serves every mesh.
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glDisable(GL_DITHER);
    device.info = describe();
    device.started = true;
    return &device.info;
}

bool device_check(const char *activity, Error *error) {
    const GLenum code = glGetError();
    if (code == GL_OUT_OF_MEMORY)
        return FAIL(error, "the OpenGL driver ran out of memory while %s", activity);
    return code == GL_NO_ERROR || FAIL(error, "OpenGL error 0x%04X while %s", code, activity);
}

size_t device_object_count(void) {
    enum { HIGHEST_NAME = 1 << 16 };
    size_t count = 0;
    for (GLuint name = 1; device.started && name < HIGHEST_NAME; name++)
        count += (size_t)glIsBuffer(name) + glIsTexture(name) + glIsFramebuffer(name) +
                 glIsRenderbuffer(name) + glIsProgram(name) + glIsShader(name);
    return count;
}
