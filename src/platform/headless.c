#include "platform/headless.h"

#include "base/loader.h"

// Older headers would bring in Xlib's.
#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <string.h>

#define MESA_PACKAGES "on Debian or Ubuntu: sudo apt install libegl1 libegl-mesa0 libgl1-mesa-dri"

enum { MAX_DEVICES = 16 };

// clang-format off
#define NEEDED_FUNCTIONS(X)                                                    \
    X(eglGetPlatformDisplayEXT) X(eglInitialize) X(eglTerminate) X(eglBindAPI) \
    X(eglChooseConfig) X(eglCreateContext) X(eglMakeCurrent)
// clang-format on
#define DEVICE_FUNCTIONS(X) X(eglQueryDevicesEXT) X(eglQueryDeviceStringEXT)

static struct {
    LOADER_POINTER(eglGetProcAddress)
    NEEDED_FUNCTIONS(LOADER_POINTER)
    DEVICE_FUNCTIONS(LOADER_POINTER)
} egl;

#define LOAD(name) egl.name = (__typeof__(egl.name))egl.eglGetProcAddress(#name);
#define AND_IS_LOADED(name) &&egl.name

static bool load_library(Error *error) {
    void *library = loader_open("libEGL.so.1");
    if (!library || !loader_find(library, "eglGetProcAddress", &egl.eglGetProcAddress))
        return FAIL(error, "cannot start OpenGL: libEGL is missing (" MESA_PACKAGES ")");
    NEEDED_FUNCTIONS(LOAD)
    DEVICE_FUNCTIONS(LOAD)
    if (true NEEDED_FUNCTIONS(AND_IS_LOADED)) return true;
    return FAIL(error, "cannot start OpenGL: no EGL driver is installed (" MESA_PACKAGES ")");
}

static bool try_platform(Headless *headless, EGLenum platform, void *native, const char *name) {
    static const EGLint wanted[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                                    EGL_NONE};
    static const EGLint core_3_3[] = {EGL_CONTEXT_MAJOR_VERSION,
                                      3,
                                      EGL_CONTEXT_MINOR_VERSION,
                                      3,
                                      EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                      EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                      EGL_NONE};
    EGLDisplay display = egl.eglGetPlatformDisplayEXT(platform, native, NULL);
    if (!display || !egl.eglInitialize(display, NULL, NULL)) return false;
    EGLConfig config = NULL;
    EGLContext context = NULL;
    EGLint count = 0;
    if (egl.eglBindAPI(EGL_OPENGL_API) &&
        egl.eglChooseConfig(display, wanted, &config, 1, &count) && count)
        context = egl.eglCreateContext(display, config, EGL_NO_CONTEXT, core_3_3);
    if (!context) egl.eglTerminate(display);
    *headless = (Headless){display, context, name};
    return context != NULL;
}

static bool try_gpus(Headless *headless) {
    EGLDeviceEXT devices[MAX_DEVICES];
    EGLint count = 0;
    if (!egl.eglQueryDevicesEXT || !egl.eglQueryDeviceStringEXT ||
        !egl.eglQueryDevicesEXT(MAX_DEVICES, devices, &count))
        return false;
    for (EGLint i = 0; i < count; i++) {
        const char *extensions = egl.eglQueryDeviceStringEXT(devices[i], EGL_EXTENSIONS);
        if (extensions && strstr(extensions, "EGL_MESA_device_software")) continue;
        if (try_platform(headless, EGL_PLATFORM_DEVICE_EXT, devices[i], "EGL device")) return true;
    }
    return false;
}

bool headless_create(Headless *headless, Error *error) {
    if (!load_library(error)) return false;
    return try_gpus(headless) ||
           try_platform(headless, EGL_PLATFORM_SURFACELESS_MESA, NULL, "EGL surfaceless") ||
           FAIL(error, "cannot start OpenGL: no driver gives version 3.3 (" MESA_PACKAGES ")");
}

void headless_make_current(const Headless *headless, bool current) {
    egl.eglBindAPI(EGL_OPENGL_API);
    egl.eglMakeCurrent(headless->display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                       current ? headless->context : EGL_NO_CONTEXT);
}

GlFunction headless_function(const char *name) {
    return egl.eglGetProcAddress(name);
}
