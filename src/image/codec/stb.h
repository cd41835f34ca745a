#pragma once
#include "image/image.h"

// The formats that stb_image decodes, each after an inspection.
typedef struct StbFormat StbFormat;

// NULL if the bytes start like none of them.
const StbFormat *stb_recognise(const void *bytes, size_t size);
Image *stb_decode(const StbFormat *format, const void *bytes, size_t size, Error *error);
