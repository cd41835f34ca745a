#pragma once
#include "image/codec/inspect/inspect.h"

// An image that keeps a copy of an inspected JPEG, and has stb_image decode bands of about
// `band_pixels` from it, to the same values that the whole would give. NULL if the file cannot be
// cut, or would make few bands, or stb_image refuses its headers.
Image *jpeg_in_bands(Cursor file, const Inspection *found, size_t band_pixels);
