// Keeps a float image inside a PNG.
#pragma once
#include "base/buffer.h"
#include "image/image.h"

// A private chunk that lets a PNG keep a float image whole, while other programs see 8 bits. It is
// a byte of flags, 1 if the floats hold sRGB and else 0, and then a zlib stream of big-endian RGBA
// floats from the top row down. The capital at the end of its name tells editors to drop it when
// they change the pixels.
#define FLOAT_CHUNK "mlFP"

void float_chunk_encode(const Image *image, Buffer *chunk);
// Takes over the PNG's 8-bit image, and returns the float image. If the 8-bit pixels have been
// edited since the chunk was written, it returns them instead. Returns NULL if the chunk is
// damaged.
Image *float_chunk_apply(Image *rounded, const uint8_t *chunk, size_t size);
