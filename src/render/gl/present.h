// Shows finished pictures in the window.
#pragma once
#include "image/image.h"
#include "render/gl/device.h"
#include "render/gl/target.h"

// A window, and what is kept for it from frame to frame. The target ends with the window's context.
typedef struct {
    Window *window;
    Target target;
} Presenter;

// Shows an 8-bit image in the window, pixel for pixel from the top left. The picture comes from the
// same context as every saved one, so the two cannot differ.
bool present_image(Device *device, Presenter *presenter, const Image *image, Error *error);
