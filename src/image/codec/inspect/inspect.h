// Checks that a file is whole before stb_image decodes it.
#pragma once
#include "base/buffer.h"
#include "image/codec/inspect/cursor.h"
#include "image/image.h"

// stb_image trusts its input. It makes up the pixels that a file lacks, from zeros or from memory
// that was never set, and allocates whatever a header asks for. So each file is walked through
// first, the way that stb_image will go, to see that every pixel is there.

typedef struct {
    int64_t width, height;
    PixelFormat format;
    Buffer mended;       // if not empty, the same picture in a form that stb_image reads rightly
    Cursor floats;       // what a PNG's float chunk holds
    const char *warning; // what was wrong with a file that can still be read, or NULL
} Inspection;

// On failure it may say why. If it leaves the message alone, the file is damaged or cut short.
typedef bool Inspector(Cursor file, Inspection *found, Error *error);

Inspector inspect_bmp, inspect_gif, inspect_pic, inspect_png, inspect_psd, inspect_radiance,
    inspect_tga;

// TGA has no signature, so this is a guess from its header.
bool looks_like_tga(Cursor file);

static inline bool inspect_size(Inspection *found, int64_t width, int64_t height, Error *error) {
    found->width = width;
    found->height = height;
    return image_check_size(width, height, error);
}

static inline uint64_t inspect_pixels(const Inspection *found) {
    return (uint64_t)(found->width * found->height);
}
