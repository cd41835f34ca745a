// A libEGL.so.1 that lists four devices. All draw with the real library's driver, under names and
// limits of their own. REAL_EGL is that library's path, and SEVERAL_GPUS=N lists only the first N.
// IMITATE holds words for how the drivers behave:
//   old    no GPU gives OpenGL 3.3
//   wsl    the software device draws on a GPU, by Mesa's rules for Direct3D
//   reset  the GPU is reset as the first picture is read, and says so once if it was asked to
//   crash  the GPU is reset as the first shader is compiled, which then fails
//   plain  a context that asks to be told of resets is refused
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef __eglMustCastToProperFunctionPointerType Function;

typedef struct {
    const char *renderer; // NULL if it cannot be started
    const char *extensions;
    GLint samples;
} Device;

static Device devices[] = {{NULL, "EGL_EXT_device_drm", 0},
                           {"Acme Integrated", "EGL_EXT_device_drm", 2},
                           {"Zenith 4090", "EGL_EXT_device_drm", 4},
                           {"Slowpipe", "EGL_MESA_device_software", 1}};
static Device direct3d = {"D3D12 (Zenith 4090)", "", 4};
static Device *const software = &devices[3];
static Device *current;
static bool notifies, lost, reported;

static bool imitates(const char *word) {
    const char *words = getenv("IMITATE");
    return words && strstr(words, word);
}

static bool goes_through_direct3d(void) {
    const char *driver = getenv("GALLIUM_DRIVER");
    return imitates("wsl") &&
           (driver ? strcmp(driver, "d3d12") == 0 : !getenv("LIBGL_ALWAYS_SOFTWARE"));
}

static Function real(const char *name) {
    void *symbol = dlsym(dlopen(getenv("REAL_EGL"), RTLD_LAZY | RTLD_LOCAL), "eglGetProcAddress");
    Function (*find)(const char *) = NULL;
    memcpy(&find, &symbol, sizeof find);
    return find(name);
}

static EGLBoolean query_devices(EGLint room, EGLDeviceEXT *found, EGLint *count) {
    const char *limit = getenv("SEVERAL_GPUS");
    const long listed = limit ? strtol(limit, NULL, 10) : (long)(sizeof devices / sizeof *devices);
    for (*count = 0; *count < room && *count < listed; ++*count) found[*count] = &devices[*count];
    return EGL_TRUE;
}

static const char *query_device_string(EGLDeviceEXT device, EGLint name) {
    return name == EGL_EXTENSIONS ? ((const Device *)device)->extensions : NULL;
}

static EGLBoolean query_display(EGLDisplay display, EGLint name, EGLAttrib *value) {
    (void)display;
    *value = (EGLAttrib)current;
    return name == EGL_DEVICE_EXT;
}

// Left to itself it picks a GPU, as a vendor's driver does whatever Mesa's variables say.
static EGLDisplay get_display(EGLenum platform, void *native, const EGLint *attributes) {
    current = platform == EGL_PLATFORM_DEVICE_EXT ? native : &devices[2];
    if (current == software && goes_through_direct3d()) current = &direct3d;
    if (!current->renderer) return EGL_NO_DISPLAY;
    return ((PFNEGLGETPLATFORMDISPLAYEXTPROC)real("eglGetPlatformDisplayEXT"))(
        EGL_PLATFORM_SURFACELESS_MESA, NULL, attributes);
}

static EGLContext create_context(EGLDisplay display, EGLConfig config, EGLContext shared,
                                 const EGLint *attributes) {
    if (imitates("old") && current != software) return EGL_NO_CONTEXT;
    notifies = false;
    for (const EGLint *at = attributes; *at != EGL_NONE; at += 2)
        notifies |= at[0] == EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY &&
                    at[1] == EGL_LOSE_CONTEXT_ON_RESET;
    if (notifies && imitates("plain")) return EGL_NO_CONTEXT;
    return ((PFNEGLCREATECONTEXTPROC)real("eglCreateContext"))(display, config, shared, attributes);
}

static const GLubyte *get_string(GLenum name) {
    if (name == GL_RENDERER) return (const GLubyte *)current->renderer;
    return ((__typeof__(glGetString) *)real("glGetString"))(name);
}

static void get_integers(GLenum name, GLint *values) {
    ((__typeof__(glGetIntegerv) *)real("glGetIntegerv"))(name, values);
    if (name == GL_MAX_SAMPLES && *values > current->samples) *values = current->samples;
}

static void read_nothing(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format,
                         GLenum type, void *pixels) {
    (void)x, (void)y, (void)width, (void)height, (void)format, (void)type, (void)pixels;
    lost = true;
}

static void compile_nothing(GLuint shader) {
    (void)shader;
    lost = true;
}

static GLenum get_reset_status(void) {
    if (!notifies || !lost || reported) return GL_NO_ERROR;
    reported = true;
    return GL_GUILTY_CONTEXT_RESET_ARB;
}

Function eglGetProcAddress(const char *procname) {
    static const struct {
        const char *name;
        Function function;
    } own[] = {{"eglQueryDevicesEXT", (Function)query_devices},
               {"eglQueryDeviceStringEXT", (Function)query_device_string},
               {"eglQueryDisplayAttribEXT", (Function)query_display},
               {"eglGetPlatformDisplayEXT", (Function)get_display},
               {"eglCreateContext", (Function)create_context},
               {"glGetGraphicsResetStatusARB", (Function)get_reset_status},
               {"glGetString", (Function)get_string},
               {"glGetIntegerv", (Function)get_integers}};
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        if (strcmp(procname, own[i].name) == 0) return own[i].function;
    if (imitates("reset") && strcmp(procname, "glReadPixels") == 0) return (Function)read_nothing;
    if (imitates("crash") && strcmp(procname, "glCompileShader") == 0)
        return (Function)compile_nothing;
    return real(procname);
}
