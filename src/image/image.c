// Creates images, and reads their pixels whatever their format.
#include "image/image.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const size_t pixel_sizes[] = {
    [PIXELS_8] = 4, [PIXELS_16] = 8, [PIXELS_FLOAT] = 16, [PIXELS_HEAT] = 1};

const uint8_t fault_color[4] = {255, 0, 255, 255};

bool image_check_size(int64_t width, int64_t height, Error *error) {
    if (width < 1 || height < 1) return FAIL(error, "an image needs at least one pixel");
    if (width <= IMAGE_MAX_SIDE && height <= IMAGE_MAX_SIDE && width * height <= IMAGE_MAX_PIXELS)
        return true;
    return FAIL(error,
                "%" PRId64 "x%" PRId64 " is past the limit for an image (%d pixels a side, and as "
                "many in all as 16384x16384)",
                width, height, IMAGE_MAX_SIDE);
}

Image *image_adopt(int width, int height, PixelFormat format, void *pixels) {
    Image *image = memory_alloc(1, sizeof *image);
    *image = (Image){
        .references = 1, .width = width, .height = height, .format = format, .pixels = pixels};
    return image;
}

Image *image_create(int width, int height, PixelFormat format) {
    return image_adopt(width, height, format,
                       memory_alloc((size_t)width * (size_t)height, pixel_sizes[format]));
}

Image *image_retain(Image *image) {
    image->references++;
    return image;
}

void image_release(Image *image) {
    if (!image || --image->references) return;
    if (image->gpu.data) image->gpu.release(image->gpu.data);
    bands_free(image->bands);
    free(image->pixels);
    free(image);
}

size_t image_bytes(const Image *image) {
    return (size_t)image->width * (size_t)image->height * pixel_sizes[image->format];
}

void *image_row(const Image *image, int y) {
    char *pixels = image->bands ? bands_pixels(image->bands) : image->pixels;
    return pixels + (size_t)y * (size_t)image->width * pixel_sizes[image->format];
}

// Nine even steps along "magma" (Smith and van der Walt, CC0), which also reads well in grey.
static void blend_heat_color(int level, uint8_t *rgba) {
    static const uint8_t stops[9][3] = {{0, 0, 4},      {28, 16, 68},    {79, 18, 123},
                                        {129, 37, 129}, {181, 54, 122},  {229, 80, 100},
                                        {251, 135, 97}, {254, 194, 135}, {252, 253, 191}};
    const int below = level == 255 ? 7 : level * 8 / 255, past = level * 8 - below * 255;
    for (int c = 0; c < 3; c++)
        rgba[c] =
            (uint8_t)((stops[below][c] * (255 - past) + stops[below + 1][c] * past + 127) / 255);
    rgba[3] = 255;
}

static uint8_t heat_colors[256][4];

__attribute__((constructor)) static void fill_heat_colors(void) {
    for (int level = 0; level < 256; level++) blend_heat_color(level, heat_colors[level]);
}

void image_read(const Image *image, int x, int y, int count, float *rgba) {
    const void *row = image_row(image, y);
    const size_t first = 4 * (size_t)x, size = 4 * (size_t)count;
    switch (image->format) {
    case PIXELS_8:
        for (size_t i = 0; i < size; i++) rgba[i] = (float)((const uint8_t *)row)[first + i] / 255;
        break;
    case PIXELS_16:
        for (size_t i = 0; i < size; i++)
            rgba[i] = (float)((const uint16_t *)row)[first + i] / 65535;
        break;
    case PIXELS_FLOAT:
        for (size_t i = 0; i < size; i++) rgba[i] = ((const float *)row)[first + i];
        break;
    case PIXELS_HEAT:
        for (size_t i = 0; i < size; i += 4) {
            const uint8_t *color = heat_colors[((const uint8_t *)row)[(first + i) / 4]];
            for (size_t c = 0; c < 4; c++) rgba[i + c] = (float)color[c] / 255;
        }
        break;
    }
    for (size_t i = 3; image->opaque && i < size; i += 4) rgba[i] = 1;
}

const uint8_t *image_row_8(const Image *image, int y, uint8_t *scratch) {
    const void *row = image_row(image, y);
    const size_t size = 4 * (size_t)image->width;
    switch (image->format) {
    case PIXELS_8: return row;
    case PIXELS_16:
        for (size_t i = 0; i < size; i++)
            scratch[i] = (uint8_t)((((const uint16_t *)row)[i] + 128) / 257);
        break;
    case PIXELS_FLOAT:
        for (size_t i = 0; i < size; i++) scratch[i] = to_byte(((const float *)row)[i]);
        for (size_t i = 0; image->faults.count && i < size; i += 4)
            if (isnan(((const float *)row)[i])) memcpy(scratch + i, fault_color, 4);
        break;
    case PIXELS_HEAT:
        for (size_t i = 0; i < size; i += 4)
            memcpy(scratch + i, heat_colors[((const uint8_t *)row)[i / 4]], 4);
        break;
    }
    return scratch;
}

bool image_covers(const Image *image, int x, int y) {
    const void *row = image_row(image, y);
    const size_t alpha = 4 * (size_t)x + 3;
    return image->format == PIXELS_FLOAT ? ((const float *)row)[alpha] > 0
                                         : ((const uint8_t *)row)[alpha] > 0;
}

bool image_is_blank(const Image *image) {
    // From the middle row on, where there is usually something.
    for (int row = 0; row < image->height; row++)
        for (int x = 0; x < image->width; x++)
            if (image_covers(image, x, (row + image->height / 2) % image->height)) return false;
    return true;
}

bool image_is_clear(const Image *image) {
    if (image->opaque) return false;
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            float rgba[4] = {0};
            // From the middle row on, where there is usually something.
            image_read(image, x, (y + image->height / 2) % image->height, 1, rgba);
            if (rgba[3] != 0) return false;
        }
    }
    return true;
}

bool image_is_one_color(const Image *image) {
    float first[4] = {0}, rgba[4] = {0};
    image_read(image, 0, 0, 1, first);
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            image_read(image, x, y, 1, rgba);
            if (rgba[0] != first[0] || rgba[1] != first[1] || rgba[2] != first[2]) return false;
        }
    }
    return true;
}

Image *image_opaque_copy(const Image *image) {
    Image *copy = image_create(image->width, image->height, image->format);
    memcpy(copy->pixels, image_row(image, 0), image_bytes(image));
    copy->opaque = true;
    copy->encoded = image->encoded;
    copy->quality = image->quality;
    return copy;
}

bool image_holds_normals(const Image *image) {
    enum { GRID = 48 };
    int like_normals = 0, like_anything = 0;
    for (int i = 0; i < GRID * GRID; i++) {
        float c[4] = {0, 0, 0, 0};
        image_read(image, (2 * (i % GRID) + 1) * image->width / (2 * GRID),
                   (2 * (i / GRID) + 1) * image->height / (2 * GRID), 1, c);
        // Bakers leave the unused part of an atlas black or clear.
        if (c[3] == 0 || c[0] + c[1] + c[2] < 0.02F) continue;
        const float x = 2 * c[0] - 1, y = 2 * c[1] - 1, z = 2 * c[2] - 1;
        const float length = sqrtf(x * x + y * y + z * z);
        const bool grey = fabsf(z - x) + fabsf(z - y) < 0.08F;
        like_normals += !grey && z > 0 && length > 0.75F && length < 1.42F;
        like_anything++;
    }
    return like_normals * 3 > like_anything * 2;
}
