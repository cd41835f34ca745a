// Reads PNG, BMP, GIF, PSD, Radiance HDR, Softimage PIC and TGA.
#pragma once
#include "image/image.h"

typedef struct StbFormat StbFormat;

// Returns NULL if the bytes start like none of these formats.
const StbFormat *stb_recognise(const void *bytes, size_t size);
// `warning` is set only if something was wrong.
Image *stb_decode(const StbFormat *format, const void *bytes, size_t size, Error *warning,
                  Error *error);
