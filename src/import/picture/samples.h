// Conversions of samples that the TIFF, EXR and DDS readers share.
#pragma once
#include "image/image.h"

// From the bits of a half or a float, of `size` bytes.
float samples_float(uint32_t bits, size_t size);
void samples_unpremultiply(float *rgba);
void samples_store(Image *image, size_t x, size_t y, const float *rgba);
// Marks the image as opaque if every pixel is, and returns it.
Image *samples_finish(Image *image);
