#pragma once
#include "image/image.h"
#include "render/gl/device.h"

// Shows an 8-bit image in the window, pixel for pixel from the top left. The picture comes from the
// same context as every saved one, so the two cannot differ.
bool present_image(Device *device, Window *window, const Image *image, Error *error);
