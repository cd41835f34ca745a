#include "image/codec/inspect/inspect.h"

#include "image/codec/float_chunk.h"

#include <string.h>

enum { SIGNATURE = 8, FULL_PALETTE = 3 * 256, INDEXED = 3, BEST_DEFLATE_RATIO = 1032 };

typedef struct {
    uint64_t pixel_bits, compressed;
    bool indexed;
    Cursor palette;
} Png;

static bool read_header(Cursor chunk, Png *png, Inspection *found, Error *error) {
    static const uint8_t channels[8] = {1, 0, 3, 1, 2, 0, 4, 0};
    const uint32_t width = cursor_big_endian(&chunk, 4), height = cursor_big_endian(&chunk, 4);
    const uint8_t depth = cursor_byte(&chunk), color_type = cursor_byte(&chunk);
    png->pixel_bits = (uint64_t)depth * channels[color_type % 8];
    png->indexed = color_type == INDEXED;
    found->format = depth == 16 ? PIXELS_16 : PIXELS_8;
    return !chunk.overran && inspect_size(found, width, height, error);
}

// An index past the palette is opaque black, says the standard. stb_image checks no checksum.
static void fill_palette(Cursor file, Cursor palette, Buffer *mended) {
    const size_t missing = FULL_PALETTE - cursor_left(&palette);
    buffer_append(mended, file.at, (size_t)(palette.at - 8 - file.at));
    buffer_append(mended, "\0\0\3\0PLTE", 8);
    buffer_append(mended, palette.at, cursor_left(&palette));
    memset(buffer_extend(mended, missing), 0, missing);
    buffer_append(mended, palette.end, (size_t)(file.end - palette.end));
}

bool inspect_png(Cursor file, Inspection *found, Error *error) {
    const Cursor whole = file;
    Png png = {0};
    cursor_skip(&file, SIGNATURE);
    for (;;) {
        const uint32_t size = cursor_big_endian(&file, 4);
        const uint8_t *type = cursor_take(&file, 4).at;
        if (file.overran) return false;
        if (memcmp(type, "IEND", 4) == 0) break;
        const Cursor chunk = cursor_take(&file, size);
        if (memcmp(type, "IHDR", 4) == 0 && !read_header(chunk, &png, found, error)) return false;
        if (memcmp(type, "IDAT", 4) == 0) png.compressed += size;
        if (memcmp(type, "PLTE", 4) == 0 && !png.palette.at) png.palette = chunk;
        if (memcmp(type, FLOAT_CHUNK, 4) == 0) found->floats = chunk;
        cursor_skip(&file, 4);
    }
    // stb_image counts the pixels that it inflates, but only after it has made room for them all.
    if (!png.pixel_bits ||
        png.compressed * BEST_DEFLATE_RATIO * 8 < inspect_pixels(found) * png.pixel_bits)
        return false;
    if (!png.indexed) return true;
    const size_t palette_size = png.palette.at ? cursor_left(&png.palette) : 0;
    if (!palette_size || palette_size % 3) return false;
    if (palette_size < FULL_PALETTE) fill_palette(whole, png.palette, &found->mended);
    return true;
}
