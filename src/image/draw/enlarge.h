#pragma once
#include "image/image.h"

// Returns a new image, interpolated between the centres of the pixels of an opaque 8-bit one. It is
// quick enough for each frame of the window, and `canvas_draw` is not.
Image *image_enlarged(const Image *source, int width, int height);
