#pragma once
#include "base/error.h"
#include "platform/headless.h"

typedef struct Window Window;

typedef enum {
    EVENT_CLOSE,
    EVENT_REFRESH, // resized or uncovered
    EVENT_KEY,
    EVENT_PRESS,
    EVENT_RELEASE,
    EVENT_MOVE,
    EVENT_SCROLL,
} EventKind;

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
