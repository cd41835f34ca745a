#pragma once
#include "image/derive.h"

// A copy of a cut-out's colours in which those that the mask hides are replaced by the nearest that
// it shows, since filtering blends the two. NULL if they are much the same already.
Image *image_bled(const Image *colors, const Image *mask, PixelReading reading);
