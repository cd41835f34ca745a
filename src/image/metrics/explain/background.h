// Puts a render that has a transparent background onto the background colour of a user's picture.
#pragma once
#include "image/image.h"

// One step of an 8-bit channel, where white is 1.
#define LEVEL (1.0F / 255)

// Finds the picture's median colour over the pixels where the render drew nothing, or black if
// there are none. Both images are in floats, and of one size.
void background_find(const Image *picture, const Image *render, float color[3]);
// Blends one pixel, in linear light if `encoded`. The result is clamped, and `rgb` may be `rgba`.
void background_blend(const float rgba[4], const float background[3], bool encoded, float rgb[3]);
// Returns a new, opaque image in floats.
Image *background_composite(const Image *image, const float background[3]);
