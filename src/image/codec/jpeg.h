// Reads JPEG files.
#pragma once
#include "image/image.h"

// Above this many pixels, it is worth keeping a JPEG compressed.
enum { JPEG_LARGE = 6 << 20 };

bool jpeg_recognises(const void *bytes, size_t size);
// A file of one scan and more than `large` pixels is checked, copied and kept as bands. Any other
// file is decoded at once. `warning` is set if the file may be damaged, and is otherwise left
// alone.
Image *jpeg_decode(const void *bytes, size_t size, size_t large, Error *warning, Error *error);
