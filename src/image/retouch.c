// Copies the image row by row, keeping a render's coverage in alpha, and edits the copy.
#include "image/retouch.h"

#include "image/srgb.h"

#include <math.h>
#include <string.h>

static Image *blank_like(const Image *image, PixelFormat format) {
    Image *made = image_create(image->width, image->height, format);
    made->opaque = image->opaque;
    made->rendered = image->rendered;
    made->encoded = image->encoded;
    made->faults = image->faults;
    return made;
}

static void read_with_coverage(const Image *image, int y, float *row) {
    image_read(image, 0, y, image->width, row);
    for (int x = 0; image->opaque && image->rendered && x < image->width; x++)
        row[4 * x + 3] = image_covers(image, x, y);
}

static float wrapped(float value) {
    const float level = floorf(value * 255 + 0.5F);
    return isfinite(level) ? (level - 256 * floorf(level / 256)) / 255 : value;
}

static float changed(float value, Retouch retouch, float amount) {
    if (isnan(value)) return value;
    switch (retouch) {
    case RETOUCH_ENCODE: return srgb_encode_nonnegative(value);
    case RETOUCH_DECODE: return srgb_decode(value);
    case RETOUCH_GAMMA: return value > 0 ? powf(value, 1 / amount) : 0;
    case RETOUCH_SCALE: return value * amount;
    case RETOUCH_CLAMP: return clamp_unit(value);
    default: return wrapped(value);
    }
}

static void swap(float *a, float *b) {
    const float kept = *a;
    *a = *b;
    *b = kept;
}

static void retouch_row(float *row, size_t width, Retouch retouch, float amount) {
    if (retouch == RETOUCH_FLIP_X) {
        for (size_t i = 0; i < 4 * (width / 2); i++)
            swap(row + i, row + 4 * (width - 1 - i / 4) + i % 4);
    } else if (retouch == RETOUCH_SWAP) {
        for (size_t x = 0; x < width; x++) swap(row + 4 * x, row + 4 * x + 2);
    } else if (retouch != RETOUCH_FLIP_Y) {
        for (size_t x = 0; x < width; x++)
            for (size_t c = 0; c < 3; c++)
                row[4 * x + c] = changed(row[4 * x + c], retouch, amount);
    }
}

Image *image_retouched(const Image *image, Retouch retouch, float amount) {
    Image *made = blank_like(image, PIXELS_FLOAT);
    if (retouch == RETOUCH_ENCODE || retouch == RETOUCH_GAMMA) made->encoded = true;
    if (retouch == RETOUCH_DECODE) made->encoded = false;
    for (int y = 0; y < image->height; y++) {
        float *row = image_row(made, y);
        read_with_coverage(image, retouch == RETOUCH_FLIP_Y ? image->height - 1 - y : y, row);
        retouch_row(row, (size_t)image->width, retouch, amount);
    }
    return made;
}

Image *image_recolored(const Image *image, const Image *colors) {
    Image *made = blank_like(image, PIXELS_FLOAT);
    for (int y = 0; y < image->height; y++) {
        float *row = image_row(made, y);
        read_with_coverage(image, y, row);
        for (int x = 0; x < image->width; x++, row += 4) {
            float rgba[4];
            image_read(colors, x, y, 1, rgba);
            memcpy(row, rgba, sizeof(float[3]));
            if (!colors->opaque) row[3] = rgba[3];
        }
    }
    return made;
}

Image *image_in_8_bits(const Image *image) {
    Image *made = blank_like(image, PIXELS_8);
    for (int y = 0; y < image->height; y++) {
        uint8_t *row = image_row(made, y);
        memmove(row, image_row_8(image, y, row), 4 * (size_t)image->width);
    }
    return made;
}
