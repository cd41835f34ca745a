// Inspects a file, and then has stb_image decode it.
#include "image/codec/stb.h"

#include "image/codec/float_chunk.h"
#include "image/codec/inspect/inspect.h"

#include <limits.h>
#include <stb_image.h>
#include <string.h>

struct StbFormat {
    const char *signature, *name;
    Inspector *inspect;
};

static Cursor cursor_over(const void *bytes, size_t size) {
    return (Cursor){bytes, (const uint8_t *)bytes + size, false};
}

const StbFormat *stb_recognise(const void *bytes, size_t size) {
    static const StbFormat formats[] = {
        {"\x89PNG", "a PNG", inspect_png},
        {"BM", "a BMP", inspect_bmp},
        {"GIF8", "a GIF", inspect_gif},
        {"8BPS", "a PSD", inspect_psd},
        {"#?RADIANCE\n", "a Radiance HDR", inspect_radiance},
        {"#?RGBE\n", "a Radiance HDR", inspect_radiance},
        {"\x53\x80\xF6\x34", "a Softimage PIC", inspect_pic},
    };
    static const StbFormat tga = {"", "a TGA", inspect_tga};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const size_t length = strlen(formats[i].signature);
        if (size >= length && memcmp(bytes, formats[i].signature, length) == 0) return &formats[i];
    }
    return looks_like_tga(cursor_over(bytes, size)) ? &tga : NULL;
}

// A colour key (a tRNS chunk) gives alpha to a file that has no alpha channel.
static bool any_pixel_is_clear(const Image *image) {
    const size_t size = image_bytes(image), step = image->format == PIXELS_8 ? 4 : 8;
    const uint8_t *bytes = image->pixels;
    for (size_t i = step - 1; image->format != PIXELS_FLOAT && i < size; i += step)
        if (bytes[i] != 255) return true;
    return false;
}

static Image *load(const void *bytes, size_t size, PixelFormat format) {
    if (size > INT_MAX) return NULL;
    int width = 0, height = 0, channels = 0;
    void *pixels = NULL;
    if (format == PIXELS_FLOAT)
        pixels = stbi_loadf_from_memory(bytes, (int)size, &width, &height, &channels, 4);
    else if (format == PIXELS_16)
        pixels = stbi_load_16_from_memory(bytes, (int)size, &width, &height, &channels, 4);
    else
        pixels = stbi_load_from_memory(bytes, (int)size, &width, &height, &channels, 4);
    if (!pixels) return NULL;
    Image *image = image_adopt(width, height, format, pixels);
    image->opaque = channels % 2 == 1 && !any_pixel_is_clear(image);
    return image;
}

Image *stb_decode(const StbFormat *format, const void *bytes, size_t size, Error *warning,
                  Error *error) {
    error_set(error, "it is %s image, but damaged or cut short", format->name);
    Inspection found = {.format = PIXELS_8};
    const bool whole = format->inspect(cursor_over(bytes, size), &found, error);
    Image *image = NULL;
    if (whole)
        image = found.mended.size ? load(found.mended.data, found.mended.size, found.format)
                                  : load(bytes, size, found.format);
    buffer_free(&found.mended);
    if (found.warning) error_set(warning, "%s", found.warning);
    if (!image || !found.floats.at) return image;
    return float_chunk_apply(image, found.floats.at, cursor_left(&found.floats));
}
