// Checks that a PSD's merged picture holds every pixel.
#include "image/codec/inspect/inspect.h"

#include <string.h>

enum { RGB_MODE = 3, NO_OPERATION = 128 };

// Walks over runs that give `size` bytes, and appends those to `unpacked` unless that is NULL.
static bool unpack(Cursor *file, uint64_t size, Buffer *unpacked) {
    while (size && !file->overran) {
        const uint8_t code = cursor_byte(file);
        if (code == NO_OPERATION) continue;
        const bool repeats = code > NO_OPERATION;
        const size_t count = repeats ? 257U - code : code + 1U;
        const uint8_t *bytes = cursor_take(file, repeats ? 1 : count).at;
        if (count > size || file->overran) return false;
        size -= count;
        if (unpacked && repeats) memset(buffer_extend(unpacked, count), *bytes, count);
        if (unpacked && !repeats) buffer_append(unpacked, bytes, count);
    }
    return !file->overran;
}

bool inspect_psd(Cursor file, Inspection *found, Error *error) {
    const uint8_t *start = file.at;
    cursor_skip(&file, 12);
    const uint32_t channels = cursor_big_endian(&file, 2);
    const uint32_t height = cursor_big_endian(&file, 4), width = cursor_big_endian(&file, 4);
    const uint32_t depth = cursor_big_endian(&file, 2), mode = cursor_big_endian(&file, 2);
    if (file.overran || !inspect_size(found, width, height, error)) return false;
    if (mode != RGB_MODE || (depth != 8 && depth != 16))
        return FAIL(error, "it is a PSD image, but not in RGB of 8 or 16 bits");
    // The palette, the resources and the layers. The flattened picture follows them.
    for (int i = 0; i < 3; i++) cursor_skip(&file, cursor_big_endian(&file, 4));
    const size_t header_size = (size_t)(file.at - start);
    const bool packed = cursor_big_endian(&file, 2) != 0;
    if (file.overran || channels < 3) return false;

    found->format = depth == 16 ? PIXELS_16 : PIXELS_8;
    // Channels after alpha are no part of the picture.
    const uint64_t size = inspect_pixels(found) * (channels > 3 ? 4 : 3) * (depth / 8);
    if (!packed) return cursor_skip(&file, size);
    cursor_skip(&file, (uint64_t)2 * height * channels);
    if (depth == 8) return unpack(&file, size, NULL);
    // stb_image would unpack 16-bit samples as if they had 8.
    buffer_append(&found->mended, start, header_size);
    buffer_append(&found->mended, "\0\0", 2);
    return unpack(&file, size, &found->mended);
}
