// Opens libEGL at run time, and uses its device or surfaceless platform.
#include "platform/headless.h"

#include "base/loader.h"

// Older headers would bring in Xlib's.
#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>
#include <string.h>

#define MESA_PACKAGES "on Debian or Ubuntu: sudo apt install libegl1 libegl-mesa0 libgl1-mesa-dri"

// clang-format off
#define NEEDED_FUNCTIONS(X)                                                    \
    X(eglGetPlatformDisplayEXT) X(eglInitialize) X(eglTerminate) X(eglBindAPI) \
    X(eglChooseConfig) X(eglCreateContext) X(eglDestroyContext) X(eglMakeCurrent)
// clang-format on
#define DEVICE_FUNCTIONS(X)                                                                        \
    X(eglQueryDevicesEXT) X(eglQueryDeviceStringEXT) X(eglQueryDisplayAttribEXT)

static struct {
    LOADER_POINTER(eglGetProcAddress)
    NEEDED_FUNCTIONS(LOADER_POINTER)
    DEVICE_FUNCTIONS(LOADER_POINTER)
} egl;

static EGLDeviceEXT devices[HEADLESS_MAX_DEVICES];
static EGLint device_count;

#define LOAD(name) egl.name = (__typeof__(egl.name))egl.eglGetProcAddress(#name);
#define AND_IS_LOADED(name) &&egl.name

bool headless_load(Error *error) {
    void *library = loader_open("libEGL.so.1");
    if (!library || !loader_find(library, "eglGetProcAddress", &egl.eglGetProcAddress))
        return FAIL(error, "cannot start OpenGL: libEGL is missing (" MESA_PACKAGES ")");
    NEEDED_FUNCTIONS(LOAD)
    DEVICE_FUNCTIONS(LOAD)
    if (!(true NEEDED_FUNCTIONS(AND_IS_LOADED)))
        return FAIL(error, "cannot start OpenGL: no EGL driver is installed (" MESA_PACKAGES ")");
    if (!egl.eglQueryDevicesEXT || !egl.eglQueryDeviceStringEXT ||
        !egl.eglQueryDevicesEXT(HEADLESS_MAX_DEVICES, devices, &device_count))
        device_count = 0;
    return true;
}

int headless_device_count(void) {
    return device_count;
}

bool headless_device_is_software(int device) {
    const char *extensions = egl.eglQueryDeviceStringEXT(devices[device], EGL_EXTENSIONS);
    return extensions && strstr(extensions, "EGL_MESA_device_software");
}

int headless_device_of(const Headless *headless) {
    EGLAttrib found = 0;
    if (egl.eglQueryDisplayAttribEXT &&
        egl.eglQueryDisplayAttribEXT(headless->display, EGL_DEVICE_EXT, &found))
        for (int i = 0; i < device_count; i++)
            if ((EGLAttrib)devices[i] == found) return i;
    return -1;
}

// Asks to be told when the GPU is reset. A driver that cannot tell refuses such a context, and is
// asked again without the first attribute.
static EGLContext create_context(EGLDisplay display, EGLConfig config) {
    // clang-format off
    static const EGLint attributes[] = {
        EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET,
        EGL_CONTEXT_MAJOR_VERSION, 3,
        EGL_CONTEXT_MINOR_VERSION, 3,
        EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
        EGL_NONE};
    // clang-format on
    EGLContext context = egl.eglCreateContext(display, config, EGL_NO_CONTEXT, attributes);
    return context ? context
                   : egl.eglCreateContext(display, config, EGL_NO_CONTEXT, attributes + 2);
}

static bool try_platform(Headless *headless, EGLenum platform, void *native, const char *name) {
    static const EGLint wanted[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                                    EGL_NONE};
    EGLDisplay display = egl.eglGetPlatformDisplayEXT(platform, native, NULL);
    if (!display || !egl.eglInitialize(display, NULL, NULL)) return false;
    EGLConfig config = NULL;
    EGLContext context = NULL;
    EGLint count = 0;
    if (egl.eglBindAPI(EGL_OPENGL_API) &&
        egl.eglChooseConfig(display, wanted, &config, 1, &count) && count)
        context = create_context(display, config);
    if (!context) egl.eglTerminate(display);
    *headless = (Headless){display, context, name};
    return context != NULL;
}

bool headless_create_on(Headless *headless, int device) {
    return try_platform(headless, EGL_PLATFORM_DEVICE_EXT, devices[device], "EGL device");
}

bool headless_create_anywhere(Headless *headless, Error *error) {
    if (try_platform(headless, EGL_PLATFORM_SURFACELESS_MESA, NULL, "EGL surfaceless")) return true;
    const char *driver = getenv("GALLIUM_DRIVER");
    if (driver && driver[0])
        return FAIL(
            error,
            "cannot start OpenGL: GALLIUM_DRIVER is '%s', and no such driver gives version 3.3",
            driver);
    return FAIL(error, "cannot start OpenGL: no driver gives version 3.3 (" MESA_PACKAGES ")");
}

// The display stays open, since closing it would unload the driver and leak the driver's memory.
void headless_destroy(Headless *headless) {
    headless_make_current(headless, false);
    egl.eglDestroyContext(headless->display, headless->context);
    *headless = (Headless){0};
}

void headless_make_current(const Headless *headless, bool current) {
    egl.eglBindAPI(EGL_OPENGL_API);
    egl.eglMakeCurrent(headless->display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                       current ? headless->context : EGL_NO_CONTEXT);
}

GlFunction headless_function(const char *name) {
    return egl.eglGetProcAddress(name);
}
