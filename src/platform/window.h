// A window on the screen, with its keyboard and mouse events.
#pragma once
#include "base/error.h"
#include "base/lists.h"
#include "platform/headless.h"

typedef struct Window Window;

// clang-format off
#define EVENT_KINDS(X)                                                           \
    X(EVENT_CLOSE, "close") X(EVENT_KEY, "key") X(EVENT_PRESS, "press")          \
    X(EVENT_RELEASE, "release") X(EVENT_MOVE, "move") X(EVENT_SCROLL, "scroll")  \
    X(EVENT_REFRESH, "refresh") /* resized or uncovered */
// clang-format on

typedef enum { EVENT_KINDS(AS_CONSTANT) } EventKind;

typedef struct {
    EventKind kind;
    double x, y, amount; // the pointer, in the framebuffer's pixels; the wheel's steps
    char name[16];       // the key or the button
} Event;

typedef struct {
    int width, height; // in pixels
    float scale;       // 2 on a screen of double density
} WindowSize;

// A GLFW window with an OpenGL 3.3 core context of its own. For the main thread only.
Window *window_open(const char *title, int width, int height, bool visible, Error *error);
void window_close(Window *window);
WindowSize window_size(const Window *window);
// Sleeps until something happens or the time is up, and collects the events.
void window_wait(Window *window, double seconds);
bool window_next_event(Window *window, Event *event);
// NULL leaves no window's context current.
void window_make_current(Window *window);
void window_swap(Window *window);
GlFunction window_function(const char *name);
