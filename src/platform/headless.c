#include "platform/headless.h"

#include <dlfcn.h>
#include <glad/egl.h>
#include <string.h>

#define MESA_PACKAGES "on Debian or Ubuntu: sudo apt install libegl1 libegl-mesa0 libgl1-mesa-dri"

enum { MAX_DEVICES = 16 };

static PFNEGLGETPROCADDRESSPROC get_function;

// glad's own EGL loader opens the default display first, which is what a server lacks.
#define LOAD(name, Type) (glad_##name = (Type)get_function(#name))

static bool load_library(Error *error) {
    void *library = dlopen("libEGL.so.1", RTLD_LAZY | RTLD_LOCAL);
    void *symbol = library ? dlsym(library, "eglGetProcAddress") : NULL;
    if (!symbol) return FAIL(error, "cannot start OpenGL: libEGL is missing (" MESA_PACKAGES ")");
    memcpy(&get_function, &symbol, sizeof get_function);
    LOAD(eglQueryDevicesEXT, PFNEGLQUERYDEVICESEXTPROC);
    LOAD(eglQueryDeviceStringEXT, PFNEGLQUERYDEVICESTRINGEXTPROC);
    if (LOAD(eglGetPlatformDisplayEXT, PFNEGLGETPLATFORMDISPLAYEXTPROC) &&
        LOAD(eglInitialize, PFNEGLINITIALIZEPROC) && LOAD(eglTerminate, PFNEGLTERMINATEPROC) &&
        LOAD(eglBindAPI, PFNEGLBINDAPIPROC) && LOAD(eglChooseConfig, PFNEGLCHOOSECONFIGPROC) &&
        LOAD(eglCreateContext, PFNEGLCREATECONTEXTPROC) &&
        LOAD(eglMakeCurrent, PFNEGLMAKECURRENTPROC))
        return true;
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
    EGLDisplay display = eglGetPlatformDisplayEXT(platform, native, NULL);
    if (!display || !eglInitialize(display, NULL, NULL)) return false;
    EGLConfig config = NULL;
    EGLContext context = NULL;
    EGLint count = 0;
    if (eglBindAPI(EGL_OPENGL_API) && eglChooseConfig(display, wanted, &config, 1, &count) && count)
        context = eglCreateContext(display, config, EGL_NO_CONTEXT, core_3_3);
    if (!context) eglTerminate(display);
    *headless = (Headless){display, context, name};
    return context != NULL;
}

static bool try_gpus(Headless *headless) {
    EGLDeviceEXT devices[MAX_DEVICES];
    EGLint count = 0;
    if (!eglQueryDevicesEXT || !eglQueryDeviceStringEXT ||
        !eglQueryDevicesEXT(MAX_DEVICES, devices, &count))
        return false;
    for (EGLint i = 0; i < count; i++) {
        const char *extensions = eglQueryDeviceStringEXT(devices[i], EGL_EXTENSIONS);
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
    eglBindAPI(EGL_OPENGL_API);
    eglMakeCurrent(headless->display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                   current ? headless->context : EGL_NO_CONTEXT);
}

GlFunction headless_function(const char *name) {
    return get_function(name);
}
