#include "image/decode.h"

#include "base/input.h"

#include <ctype.h>
#include <limits.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

static bool check_size(int64_t width, int64_t height, const char *name, Error *error) {
    return image_check_size(width, height, error) ||
           FAIL(error, "cannot read %s: %s", name, error->message);
}

static float pfm_value(const uint8_t *bytes, bool little_endian) {
    uint32_t bits = 0;
    for (int i = 0; i < 4; i++) bits = bits << 8 | bytes[little_endian ? 3 - i : i];
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static Image *decode_pfm(const char *text, size_t size, const char *name, Error *error) {
    const size_t channels = text[1] == 'F' ? 3 : 1;
    char *at = NULL;
    const long width = strtol(text + 2, &at, 10), height = strtol(at, &at, 10);
    if (!check_size(width, height, name, error)) return NULL;
    at += strspn(at, " \t\r\n");
    const bool little_endian = *at == '-';
    at += strcspn(at, "\n");
    if (size - (size_t)(at - text) <= (size_t)(width * height) * channels * 4) {
        error_set(error, "cannot read %s: the PFM file is cut short", name);
        return NULL;
    }
    Image *image = image_create((int)width, (int)height, PIXELS_FLOAT);
    image->opaque = true;
    const uint8_t *next = (const uint8_t *)at + 1;
    for (int y = image->height - 1; y >= 0; y--) {
        float *pixel = image_row(image, y);
        for (long x = 0; x < width; x++, pixel += 4, next += 4 * channels) {
            for (size_t c = 0; c < 3; c++)
                pixel[c] = pfm_value(next + 4 * (c % channels), little_endian);
            pixel[3] = 1;
        }
    }
    return image;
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

Image *image_decode(const void *bytes, size_t size, const char *name, Error *error) {
    const char *text = bytes;
    if (size > 3 && text[0] == 'P' && tolower((uint8_t)text[1]) == 'f' && isspace((uint8_t)text[2]))
        return decode_pfm(text, size, name, error);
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
        pixels = stbi_loadf_from_memory(bytes, (int)size, &width, &height, &channels, 4);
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
