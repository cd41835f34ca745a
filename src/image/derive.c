// Applies each conversion pixel by pixel, with the rows in parallel.
#include "image/derive.h"

#include "base/parallel.h"
#include "image/srgb.h"

#include <stdlib.h>

typedef struct {
    const Image *from;
    Image *to;
    PixelReading reading;
    bool as_gloss;
} Derivation;

static void encode_row(void *shared, size_t y) {
    const Derivation *work = shared;
    float *row = image_row(work->to, (int)y);
    image_read(work->from, 0, (int)y, work->from->width, row);
    for (size_t i = 0; i < 4 * (size_t)work->from->width; i++)
        if (i % 4 != 3) row[i] = srgb_encode_nonnegative(row[i]);
}

Image *image_encoded_as_srgb(const Image *linear) {
    Derivation work = {.from = linear,
                       .to = image_create(linear->width, linear->height, PIXELS_FLOAT)};
    work.to->opaque = linear->opaque;
    work.to->encoded = true;
    parallel_for((size_t)linear->height, encode_row, &work);
    return work.to;
}

static void grey_row(void *shared, size_t y) {
    const Derivation *work = shared;
    const size_t width = (size_t)work->from->width;
    float *rgba = memory_alloc(width, sizeof(float[4]));
    uint16_t *row = image_row(work->to, (int)y);
    image_read(work->from, 0, (int)y, work->from->width, rgba);
    for (size_t i = 0; i < 4 * width; i += 4) {
        const float read = pixel_read(work->reading, rgba + i);
        const float level = work->as_gloss ? (1 - read) * (1 - read) : read;
        const float rounded_up_at_half = level * UINT16_MAX + 0.5F;
        row[i] = row[i + 1] = row[i + 2] = (uint16_t)rounded_up_at_half;
        row[i + 3] = UINT16_MAX;
    }
    free(rgba);
}

static Image *grey_image(const Image *from, PixelReading reading, bool as_gloss) {
    Derivation work = {from, image_create(from->width, from->height, PIXELS_16), reading, as_gloss};
    work.to->opaque = true;
    parallel_for((size_t)from->height, grey_row, &work);
    return work.to;
}

Image *image_of_reading(const Image *image, PixelReading reading) {
    return grey_image(image, reading, false);
}

Image *image_gloss_from_roughness(const Image *roughness, PixelReading reading) {
    return grey_image(roughness, reading, true);
}

ReadingRange image_reading_range(const Image *image, PixelReading reading) {
    const size_t width = (size_t)image->width;
    float *rgba = memory_alloc(width, sizeof(float[4]));
    ReadingRange range = {.least = 1};
    for (int y = 0; y < image->height; y++) {
        image_read(image, 0, y, image->width, rgba);
        for (size_t x = 0; x < width; x++) {
            const double value = pixel_read(reading, rgba + 4 * x);
            if (value < range.least) range.least = value;
            if (value > range.most) range.most = value;
            range.mean += value;
        }
    }
    free(rgba);
    range.mean /= (double)width * image->height;
    return range;
}
