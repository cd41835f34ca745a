// Lists the devices, and matches them against what the user asked for.
#include "render/gl/gpus.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <glad/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// A number of up to two digits is a device's index. A longer one is part of its name, such as 4090.
enum { MAX_DIGITS = 2 };

static Gpu describe(int device) {
    Gpu gpu = {.software = headless_device_is_software(device)};
    Headless headless;
    if (!headless_create_on(&headless, device)) return gpu;
    headless_make_current(&headless, true);
    const PFNGLGETSTRINGPROC get_string = (PFNGLGETSTRINGPROC)headless_function("glGetString");
    const char *name = get_string ? (const char *)get_string(GL_RENDERER) : NULL;
    if (name) snprintf(gpu.renderer, sizeof gpu.renderer, "%s", name);
    headless_destroy(&headless);
    return gpu;
}

void gpus_list(GpuList *list) {
    Error ignored;
    list->count = headless_load(&ignored) ? headless_device_count() : 0;
    for (int i = 0; i < list->count; i++) list->at[i] = describe(i);
}

static bool create_on_first(Headless *headless, bool software) {
    const int count = headless_device_count();
    for (int i = 0; i < count; i++)
        if (headless_device_is_software(i) == software && headless_create_on(headless, i))
            return true;
    return false;
}

// Mesa's software device may still draw on a GPU, as it does through Direct3D under WSL.
// LIBGL_ALWAYS_SOFTWARE forbids that, but a driver that GALLIUM_DRIVER names comes first.
static void keep_software_off_gpus(void) {
    static const char *const gpu_drivers[] = {"d3d12", "zink", "virpipe"};
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", true);
    for (size_t i = 0; i < COUNT_OF(gpu_drivers); i++) {
        const char *driver = getenv("GALLIUM_DRIVER");
        if (driver && strcmp(driver, gpu_drivers[i]) == 0) unsetenv("GALLIUM_DRIVER");
    }
}

void gpus_choose(GpuChoice *choice, const char *asker, const char *wanted) {
    snprintf(choice->asker, sizeof choice->asker, "%s", asker);
    snprintf(choice->wanted, sizeof choice->wanted, "%s", wanted);
    if (strcasecmp(wanted, "software") == 0) keep_software_off_gpus();
}

static bool create_as_wanted(Headless *headless, const char *wanted) {
    if (strcasecmp(wanted, "software") == 0) return create_on_first(headless, true);
    const int count = headless_device_count();
    const size_t digits = strspn(wanted, "0123456789");
    if (!wanted[digits] && digits <= MAX_DIGITS) {
        const int device = (int)strtol(wanted, NULL, 10);
        return device < count && headless_create_on(headless, device);
    }
    for (int i = 0; i < count; i++) {
        const Gpu gpu = describe(i);
        if (strcasestr(gpu.renderer, wanted)) return headless_create_on(headless, i);
    }
    return false;
}

static bool refuse(const GpuChoice *choice, Error *error) {
    GpuList list;
    gpus_list(&list);
    Buffer lines = {0};
    for (int i = 0; i < list.count; i++) {
        const Gpu *gpu = &list.at[i];
        buffer_printf(&lines, "\n  %d  %s%s", i, gpu->renderer[0] ? gpu->renderer : "no OpenGL 3.3",
                      gpu->software ? " (software)" : "");
    }
    error_set(error, "%s: no device that can draw matches '%s'. %s%s", choice->asker,
              choice->wanted,
              list.count ? "Give a number, part of a name, 'software' or 'auto'. The devices are:"
                         : "EGL lists no devices, so only 'auto' will do.",
              buffer_text(&lines));
    buffer_free(&lines);
    return false;
}

// Mesa obeys LIBGL_ALWAYS_SOFTWARE only when it picks the device itself, so it is read here too.
static bool always_software(void) {
    static const char *const yes[] = {"1", "true", "t", "yes", "y"};
    const char *value = getenv("LIBGL_ALWAYS_SOFTWARE");
    for (size_t i = 0; value && i < COUNT_OF(yes); i++)
        if (strcasecmp(value, yes[i]) == 0) return true;
    return false;
}

bool gpus_create_context(const GpuChoice *choice, Headless *headless, Error *error) {
    if (!headless_load(error)) return false;
    if (choice->wanted[0])
        return create_as_wanted(headless, choice->wanted) || refuse(choice, error);
    return create_on_first(headless, always_software()) ||
           headless_create_anywhere(headless, error);
}

// Mesa's surfaceless platform takes any GPU that it can open, even a GPU without OpenGL 3.3, so the
// software device has to be asked for.
bool gpus_fall_back_to_software(Headless *headless) {
    for (int i = 0; i < headless_device_count(); i++) {
        if (!headless_device_is_software(i)) continue;
        keep_software_off_gpus();
        return headless_create_on(headless, i);
    }
    return false;
}
