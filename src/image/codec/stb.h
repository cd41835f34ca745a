// Reads PNG, BMP, GIF, PSD, Radiance HDR, Softimage PIC and TGA.
#pragma once
#include "image/image.h"

typedef struct StbFormat StbFormat;

// Returns NULL if the bytes start like none of these formats.
const StbFormat *stb_recognise(const void *bytes, size_t size);
Image *stb_decode(const StbFormat *format, const void *bytes, size_t size, Error *error);
