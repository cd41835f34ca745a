#include "image/derive.h"

#include "base/parallel.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const Image *from;
    Image *to;
    PixelReading reading;
} Derivation;

// Also maps NaN, and what is below 0, to 0.
static float encoded(float linear) {
    if (linear > 0.0031308F) return 1.055F * powf(linear, 1 / 2.4F) - 0.055F;
    return linear > 0 ? 12.92F * linear : 0;
}

static void encode_row(void *shared, size_t y) {
    const Derivation *work = shared;
    float *row = image_row(work->to, (int)y);
    image_read(work->from, 0, (int)y, work->from->width, row);
    for (size_t i = 0; i < 4 * (size_t)work->from->width; i++)
        if (i % 4 != 3) row[i] = encoded(row[i]);
}

Image *image_encoded_as_srgb(const Image *linear) {
    Derivation work = {.from = linear,
                       .to = image_create(linear->width, linear->height, PIXELS_FLOAT)};
    work.to->opaque = linear->opaque;
    work.to->encoded = true;
    parallel_for((size_t)linear->height, encode_row, &work);
    return work.to;
}

static void gloss_row(void *shared, size_t y) {
    const Derivation *work = shared;
    const size_t width = (size_t)work->from->width;
    float *rgba = memory_alloc(width, sizeof(float[4]));
    uint16_t *row = image_row(work->to, (int)y);
    image_read(work->from, 0, (int)y, work->from->width, rgba);
    for (size_t i = 0; i < 4 * width; i += 4) {
        float roughness = work->reading.base;
        for (size_t c = 0; c < 4; c++) roughness += work->reading.weights[c] * rgba[i + c];
        const float smoothness = 1 - clamp_unit(roughness);
        const float rounded_up_at_half = smoothness * smoothness * UINT16_MAX + 0.5F;
        row[i] = row[i + 1] = row[i + 2] = (uint16_t)rounded_up_at_half;
        row[i + 3] = UINT16_MAX;
    }
    free(rgba);
}

Image *image_gloss_from_roughness(const Image *roughness, PixelReading reading) {
    Derivation work = {roughness, image_create(roughness->width, roughness->height, PIXELS_16),
                       reading};
    work.to->opaque = true;
    parallel_for((size_t)roughness->height, gloss_row, &work);
    return work.to;
}
