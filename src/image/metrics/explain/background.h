#pragma once
#include "image/image.h"

// Puts a render with a transparent background on that of another renderer's picture.

// One step of eight bits.
#define LEVEL (1.0F / 255)

// The median of the picture where the render drew nothing; or black, if there is no such place.
// Both are in floats, and of one size.
void background_find(const Image *picture, const Image *render, float color[3]);
// Blends in linear light if `encoded`. The result is clamped, and may be written over `rgba`.
void background_blend(const float rgba[4], const float background[3], bool encoded, float rgb[3]);
// A new, opaque image in floats.
Image *background_laid_under(const Image *image, const float background[3]);
