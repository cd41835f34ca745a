// Converts a model's own images into what a material's maps expect.
#pragma once
#include "image/image.h"

// How a number is read from a pixel: the weighted sum of its RGBA, plus `base`.
typedef struct {
    float weights[4], base;
} PixelReading;

// Clamped to 0 to 1.
static inline float pixel_read(PixelReading reading, const float rgba[4]) {
    float value = reading.base;
    for (int c = 0; c < 4; c++) value += reading.weights[c] * rgba[c];
    return clamp_unit(value);
}

// A linear image's colours in sRGB, as floats, so that those above 1 are kept.
Image *image_encoded_as_srgb(const Image *linear);
// Each pixel's reading, in 16-bit grey.
Image *image_of_reading(const Image *image, PixelReading reading);
// (1 - r)^2 in 16-bit grey, for each roughness r.
Image *image_gloss_from_roughness(const Image *roughness, PixelReading reading);

typedef struct {
    double least, mean, most;
} ReadingRange;

// Each reading is clamped to 0 to 1.
ReadingRange image_reading_range(const Image *image, PixelReading reading);
