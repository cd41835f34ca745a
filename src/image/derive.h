#pragma once
#include "image/image.h"

// Images that an import makes from a model's own, to hold what a material's maps expect.

// How a number is read from a pixel: the weighted sum of its RGBA, plus `base`.
typedef struct {
    float weights[4], base;
} PixelReading;

// A linear image's colours in sRGB, as floats, so that those above 1 are kept.
Image *image_encoded_as_srgb(const Image *linear);
// (1 - r)^2 in 16-bit grey, for each roughness r.
Image *image_gloss_from_roughness(const Image *roughness, PixelReading reading);
