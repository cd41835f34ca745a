// Opens the window with GLFW, and queues what its callbacks report as Events.
#include "platform/window.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/text.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct Window {
    GLFWwindow *handle;
    Buffer events;
    size_t delivered;
    double x, y;
};

static void add_event(GLFWwindow *handle, EventKind kind, const char *name, double amount) {
    Window *window = glfwGetWindowUserPointer(handle);
    Event *event = BUFFER_PUSH(window->events, Event);
    *event = (Event){.kind = kind, .x = window->x, .y = window->y, .amount = amount};
    snprintf(event->name, sizeof event->name, "%s", name);
}

static void on_close(GLFWwindow *handle) {
    add_event(handle, EVENT_CLOSE, "", 0);
}

static void on_refresh(GLFWwindow *handle) {
    add_event(handle, EVENT_REFRESH, "", 0);
}

static void on_resize(GLFWwindow *handle, int width, int height) {
    (void)width, (void)height;
    on_refresh(handle);
}

// Keys that type something arrive as characters, so that they follow the keyboard's layout.
static void on_character(GLFWwindow *handle, unsigned character) {
    Buffer name = {0};
    text_append_character(&name, character);
    add_event(handle, EVENT_KEY, character == ' ' ? "space" : buffer_text(&name), 0);
    buffer_free(&name);
}

static void on_key(GLFWwindow *handle, int key, int scancode, int action, int modifiers) {
    static const char *const from_escape[] = {"escape", "enter",    "tab",  "backspace", "insert",
                                              "delete", "right",    "left", "down",      "up",
                                              "pageup", "pagedown", "home", "end"};
    (void)scancode, (void)modifiers;
    if (action == GLFW_RELEASE) return;
    if (key == GLFW_KEY_KP_ENTER) key = GLFW_KEY_ENTER;
    if (key >= GLFW_KEY_ESCAPE && key <= GLFW_KEY_END)
        add_event(handle, EVENT_KEY, from_escape[key - GLFW_KEY_ESCAPE], 0);
    if (key >= GLFW_KEY_F1 && key <= GLFW_KEY_F25) {
        char name[16];
        snprintf(name, sizeof name, "f%d", key - GLFW_KEY_F1 + 1);
        add_event(handle, EVENT_KEY, name, 0);
    }
}

static void on_move(GLFWwindow *handle, double x, double y) {
    Window *window = glfwGetWindowUserPointer(handle);
    int width = 0, height = 0;
    glfwGetWindowSize(handle, &width, &height);
    const WindowSize pixels = window_size(window);
    window->x = width ? x * pixels.width / width : x;
    window->y = height ? y * pixels.height / height : y;
    add_event(handle, EVENT_MOVE, "", 0);
}

static void on_button(GLFWwindow *handle, int button, int action, int modifiers) {
    static const char *const names[] = {"left", "right", "middle"};
    (void)modifiers;
    if (button <= GLFW_MOUSE_BUTTON_MIDDLE)
        add_event(handle, action == GLFW_PRESS ? EVENT_PRESS : EVENT_RELEASE, names[button], 0);
}

static void on_scroll(GLFWwindow *handle, double sideways, double steps) {
    (void)sideways;
    add_event(handle, EVENT_SCROLL, "", steps);
}

// The factor by which GLFW enlarges a window on this monitor, in the units of the work area.
static float content_scale(GLFWmonitor *monitor) {
    float scale = 1;
#ifdef __APPLE__
    (void)monitor; // Both are in points there.
#else
    glfwGetMonitorContentScale(monitor, &scale, NULL);
#endif
    return scale > 0 ? scale : 1;
}

// Keeps the aspect ratio. A window that must shrink also leaves room for its frame and for panels.
static void shrink_to_screen(int *width, int *height) {
    const double inside_frame = 0.85;
    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    int across = 0, down = 0;
    if (monitor) glfwGetMonitorWorkarea(monitor, NULL, NULL, &across, &down);
    if (across <= 0 || down <= 0) return;
    const double share =
        fmin((double)across / *width, (double)down / *height) / content_scale(monitor);
    if (share >= 1) return;
    *width = (int)fmax(round(*width * share * inside_frame), 1);
    *height = (int)fmax(round(*height * share * inside_frame), 1);
}

static void name_application(void) {
    static const char name[] = "matlab-material-lab";
    // GLFW 3.3 uses neither unless it has both.
    glfwWindowHintString(GLFW_X11_CLASS_NAME, name);
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, name);
#ifdef GLFW_WAYLAND_APP_ID
    glfwWindowHintString(GLFW_WAYLAND_APP_ID, name);
#endif
}

Window *window_open(const char *title, int width, int height, bool visible, Error *error) {
    GLFWwindow *handle = NULL;
    if (glfwInit()) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
        glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
        glfwWindowHint(GLFW_VISIBLE, visible);
        name_application();
        shrink_to_screen(&width, &height);
        // Pictures are drawn in a hidden window's context, so that context should report a reset
        // of the GPU. A driver that cannot do so may refuse to make the context.
        glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS, GLFW_LOSE_CONTEXT_ON_RESET);
        if (!visible) handle = glfwCreateWindow(width, height, title, NULL, NULL);
        glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS, GLFW_NO_ROBUSTNESS);
        if (!handle) handle = glfwCreateWindow(width, height, title, NULL, NULL);
    }
    if (!handle) {
        const char *cause = NULL;
        const int code = glfwGetError(&cause);
        const bool lacks_gl = code == GLFW_API_UNAVAILABLE || code == GLFW_VERSION_UNAVAILABLE;
        error_set(error, "%s%s", cause ? cause : "GLFW gave no reason",
                  lacks_gl ? "; on Debian or Ubuntu: sudo apt install libgl1 libglx-mesa0" : "");
        return NULL;
    }
    Window *window = memory_zeroed(1, sizeof *window);
    window->handle = handle;
    glfwSetWindowUserPointer(handle, window);
    glfwGetCursorPos(handle, &window->x, &window->y);
    glfwSetWindowCloseCallback(handle, on_close);
    glfwSetWindowRefreshCallback(handle, on_refresh);
    glfwSetFramebufferSizeCallback(handle, on_resize);
    glfwSetCharCallback(handle, on_character);
    glfwSetKeyCallback(handle, on_key);
    glfwSetCursorPosCallback(handle, on_move);
    glfwSetMouseButtonCallback(handle, on_button);
    glfwSetScrollCallback(handle, on_scroll);
    return window;
}

void window_close(Window *window) {
    glfwDestroyWindow(window->handle);
    buffer_free(&window->events);
    free(window);
}

WindowSize window_size(const Window *window) {
    WindowSize size = {0};
    glfwGetFramebufferSize(window->handle, &size.width, &size.height);
    glfwGetWindowContentScale(window->handle, &size.scale, NULL);
    return size;
}

void window_wait(Window *window, double seconds) {
    if (seconds > 0 && !window->events.size)
        glfwWaitEventsTimeout(seconds);
    else
        glfwPollEvents();
}

bool window_next_event(Window *window, Event *event) {
    if (window->delivered == BUFFER_COUNT(window->events, Event)) {
        window->delivered = window->events.size = 0;
        return false;
    }
    *event = ((const Event *)window->events.data)[window->delivered++];
    return true;
}

void window_make_current(Window *window) {
    glfwMakeContextCurrent(window ? window->handle : NULL);
}

void window_swap(Window *window) {
    glfwSwapBuffers(window->handle);
}

GlFunction window_function(const char *name) {
    return glfwGetProcAddress(name);
}
