// Checks that a Radiance HDR file holds every pixel.
#include "image/codec/inspect/inspect.h"

#include <stb_image.h>
#include <string.h>

enum { RUN = 128, NARROWEST_PACKED = 8, WIDEST_PACKED = 32767 };

// Returns the line's length.
static size_t skip_line(Cursor *file) {
    const uint8_t *start = file->at;
    while (cursor_byte(file) != '\n' && !file->overran) continue;
    return file->overran ? 0 : strnlen((const char *)start, (size_t)(file->at - 1 - start));
}

static bool starts_packed_row(const Cursor *file) {
    return cursor_left(file) > 2 && file->at[0] == 2 && file->at[1] == 2 && file->at[2] < 128;
}

static bool skip_packed_row(Cursor *file, int64_t width) {
    if (!starts_packed_row(file) || (cursor_big_endian(file, 4) & 0xFFFF) != width) return false;
    for (int channel = 0; channel < 4; channel++) {
        int64_t left = width;
        while (left > 0 && !file->overran) {
            const uint8_t code = cursor_byte(file);
            cursor_skip(file, code > RUN ? 1 : code);
            left -= code > RUN ? code - RUN : code;
        }
        if (left) return false;
    }
    return !file->overran;
}

bool inspect_radiance(Cursor file, Inspection *found, Error *error) {
    int width = 0, height = 0;
    const bool known = stbi_info_from_memory(file.at, (int)cursor_left(&file), &width, &height, 0);
    // An empty line ends the header, and the size follows it.
    while (skip_line(&file)) continue;
    skip_line(&file);
    if (!known || file.overran || !inspect_size(found, width, height, error)) return false;
    found->format = PIXELS_FLOAT;
    if (width < NARROWEST_PACKED || width > WIDEST_PACKED || !starts_packed_row(&file))
        return cursor_skip(&file, 4 * inspect_pixels(found));
    for (int y = 0; y < height; y++)
        if (!skip_packed_row(&file, width)) return false;
    return true;
}
