// Enlarges the window's draft renders.
#pragma once
#include "image/image.h"

// Enlarges an opaque 8-bit image bilinearly. Unlike canvas_draw, it is fast enough for every frame.
Image *image_enlarged(const Image *source, int width, int height);
