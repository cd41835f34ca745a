#include "image/codec/decode.h"

#include "base/input.h"
#include "image/codec/netpbm.h"

#include <limits.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

static bool check_size(int64_t width, int64_t height, const char *name, Error *error) {
    return image_check_size(width, height, error) ||
           FAIL(error, "cannot read %s: %s", name, error->message);
}

// stb_image gives up on a huge PNG without telling its size.
static bool check_png_size(const uint8_t *bytes, size_t size, const char *name, Error *error) {
    if (size < 24 || memcmp(bytes, "\x89PNG", 4) != 0 || memcmp(bytes + 12, "IHDR", 4) != 0)
        return true;
    int64_t sides[2] = {0, 0};
    for (int i = 0; i < 8; i++) sides[i / 4] = sides[i / 4] << 8 | bytes[16 + i];
    return check_size(sides[0], sides[1], name, error);
}

static Image *refuse(const void *bytes, size_t size, const char *name, Error *error) {
    const char *format = size ? input_format(bytes, size) : "empty";
    if (format && (strstr(format, "PNG") || strstr(format, "JPEG")))
        error_set(error, "cannot read %s: it is %s, but damaged or cut short", name, format);
    else if (format)
        error_set(error, "cannot read %s as an image: it is %s", name, format);
    else
        error_set(error,
                  "cannot read %s: it is damaged, or not PNG, JPEG, TGA, BMP, PSD, GIF, "
                  "HDR, PNM or PFM",
                  name);
    return NULL;
}

// A colour key (a tRNS chunk) gives alpha to a file that has no alpha channel.
static bool any_pixel_is_clear(const Image *image) {
    const size_t size = image_bytes(image), step = image->format == PIXELS_8 ? 4 : 8;
    const uint8_t *bytes = image->pixels;
    for (size_t i = step - 1; image->format != PIXELS_FLOAT && i < size; i += step)
        if (bytes[i] != 255) return true;
    return false;
}

typedef struct {
    const char *next, *end;
    bool overran;
} Stream;

static int read_or_pad(void *data, char *out, int wanted) {
    Stream *stream = data;
    const int count =
        stream->end - stream->next < wanted ? (int)(stream->end - stream->next) : wanted;
    memcpy(out, stream->next, (size_t)count);
    stream->next += count;
    if (count) return count;
    stream->overran = true;
    memset(out, 1, (size_t)wanted);
    return wanted;
}

static void skip_bytes(void *data, int count) {
    Stream *stream = data;
    stream->next += stream->end - stream->next < count ? stream->end - stream->next : count;
}

static int has_overrun(void *data) {
    return ((const Stream *)data)->overran;
}

// Past the end of a Radiance file stb_image reads zeros, which are runs of no length, for ever.
// Ones bring it to a stop.
static float *load_radiance(const char *bytes, size_t size, int *width, int *height) {
    static const stbi_io_callbacks callbacks = {read_or_pad, skip_bytes, has_overrun};
    Stream stream = {bytes, bytes + size, false};
    float *pixels = stbi_loadf_from_callbacks(&callbacks, &stream, width, height, NULL, 4);
    if (!stream.overran) return pixels;
    free(pixels);
    return NULL;
}

Image *image_decode(const void *bytes, size_t size, const char *name, Error *error) {
    if (netpbm_recognises(bytes, size)) {
        Image *image = netpbm_decode(bytes, size, error);
        if (!image) error_set(error, "cannot read %s: %s", name, error->message);
        return image;
    }
    int width = 0, height = 0, channels = 0;
    if (!check_png_size(bytes, size, name, error)) return NULL;
    if (!stbi_info_from_memory(bytes, (int)size, &width, &height, &channels))
        return refuse(bytes, size, name, error);
    // A BMP stored from the top down states a negative height.
    if (!check_size(width, llabs(height), name, error)) return NULL;

    PixelFormat format = PIXELS_8;
    void *pixels = NULL;
    if (stbi_is_hdr_from_memory(bytes, (int)size)) {
        format = PIXELS_FLOAT;
        pixels = load_radiance(bytes, size, &width, &height);
    } else if (stbi_is_16_bit_from_memory(bytes, (int)size)) {
        format = PIXELS_16;
        pixels = stbi_load_16_from_memory(bytes, (int)size, &width, &height, &channels, 4);
    } else {
        pixels = stbi_load_from_memory(bytes, (int)size, &width, &height, &channels, 4);
    }
    if (!pixels) return refuse(bytes, size, name, error);
    Image *image = image_adopt(width, height, format, pixels);
    image->opaque = channels % 2 == 1 && !any_pixel_is_clear(image);
    return image;
}

Image *image_load(const char *path, Error *error) {
    Buffer file = {0};
    Image *image = input_read_all(path, INT_MAX, &file, error)
                       ? image_decode(buffer_text(&file), file.size, path, error)
                       : NULL;
    buffer_free(&file);
    return image;
}
