#pragma once
#include "base/buffer.h"
#include "image/codec/inspect/jpeg_index.h"

// Makes a JPEG of some rows of another's units, with the very same coefficients.

// A cut may start at any multiple of this many rows; or nowhere, if it is 0.
uint32_t jpeg_cut_step(const JpegIndex *index);

typedef struct {
    uint32_t first, end; // rows of units
    uint32_t height;     // in pixels
} JpegCut;

// `file` is the one that was indexed. Returns how many rows of pixels the new one has above those
// that were asked for.
uint32_t jpeg_cut(const uint8_t *file, const JpegIndex *index, JpegCut cut, Buffer *out);
