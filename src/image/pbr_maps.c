// Resamples the images to one size, and combines them in linear light.
#include "image/pbr_maps.h"

#include "base/parallel.h"
#include "image/srgb.h"

#include <math.h>
#include <stdlib.h>

// The sRGB curves are looked up. Interpolated, tables this long are good to 16 bits, and many times
// faster than powf.
enum { STEPS = 255 * 32 };

typedef struct {
    float at[STEPS + 2];
} Curve;

typedef struct {
    const PbrSurface *surface;
    PbrTerm term;
    Image *to;
    Curve decoding, encoding;
} Baking;

static float curve_at(const Curve *curve, float value) {
    const float position = clamp_unit(value) * STEPS;
    const int step = (int)position;
    return curve->at[step] + (position - (float)step) * (curve->at[step + 1] - curve->at[step]);
}

// The two pixels that a position lies between.
typedef struct {
    int first, second;
    float share; // of the second
} Taps;

static Taps taps_at(int count, int at, int enlarged_count, bool nearest) {
    const double centre = (at + 0.5) * count / enlarged_count;
    const double position = nearest ? floor(centre) : fmax(centre - 0.5, 0);
    const int first = (int)position;
    return (Taps){first, first + 1 < count ? first + 1 : first, (float)(position - first)};
}

// Row y of an image, as if it had the size of the result. The caller frees it.
static float *enlarged_row(const Baking *work, const Image *image, int y) {
    const int width = work->to->width, height = work->to->height;
    float *row = memory_alloc((size_t)width, sizeof(float[4]));
    if (!image) {
        for (size_t i = 0; i < 4 * (size_t)width; i++) row[i] = 1;
        return row;
    }
    if (image->width == width && image->height == height) {
        image_read(image, 0, y, width, row);
        return row;
    }
    const size_t length = 4 * (size_t)image->width;
    const Taps down = taps_at(image->height, y, height, work->surface->nearest);
    float *pair = memory_alloc(length, sizeof(float[2]));
    image_read(image, 0, down.first, image->width, pair);
    image_read(image, 0, down.second, image->width, pair + length);
    for (size_t i = 0; i < length; i++) pair[i] += down.share * (pair[length + i] - pair[i]);
    for (int x = 0; x < width; x++) {
        const Taps along = taps_at(image->width, x, width, work->surface->nearest);
        for (int c = 0; c < 4; c++) {
            const float left = pair[4 * along.first + c], right = pair[4 * along.second + c];
            row[4 * x + c] = left + along.share * (right - left);
        }
    }
    free(pair);
    return row;
}

static float *linear_row(const Baking *work, const PbrColor *color, int y) {
    float *row = enlarged_row(work, color->image, y);
    const bool encoded = color->image && !image_is_linear(color->image);
    for (size_t i = 0; i < 4 * (size_t)work->to->width; i += 4)
        for (size_t c = 0; c < 3; c++)
            row[i + c] =
                color->factor[c] * (encoded ? curve_at(&work->decoding, row[i + c]) : row[i + c]);
    return row;
}

static void store(const Baking *work, void *row, size_t at, float value) {
    const float rounded_up_at_half = value * UINT16_MAX + 0.5F;
    if (work->to->format == PIXELS_8)
        ((uint8_t *)row)[at] = to_byte(value);
    else
        ((uint16_t *)row)[at] = (uint16_t)rounded_up_at_half;
}

static void bake_row(void *shared, size_t y) {
    const Baking *work = shared;
    const PbrSurface *surface = work->surface;
    float *base = linear_row(work, &surface->base, (int)y);
    float *reflectance = linear_row(work, &surface->reflectance, (int)y);
    float *metalness = enlarged_row(work, surface->metalness_image, (int)y);
    void *row = image_row(work->to, (int)y);
    for (size_t i = 0; i < 4 * (size_t)work->to->width; i += 4) {
        const float metal = pixel_read(surface->metalness, metalness + i);
        float reflected = 0;
        for (size_t c = 0; surface->conserving && c < 3; c++)
            if (reflectance[i + c] > reflected) reflected = reflectance[i + c];
        for (size_t c = 0; c < 3; c++) {
            const float kd = base[i + c] * (1 - metal) * (1 - reflected);
            const float ks = reflectance[i + c] * (1 - metal) + base[i + c] * metal;
            const float terms[] = {
                [PBR_AMBIENT] = kd + ks, [PBR_DIFFUSE] = kd, [PBR_SPECULAR] = ks};
            store(work, row, i + c, curve_at(&work->encoding, terms[work->term]));
        }
        store(work, row, i + 3, 1);
    }
    free(base);
    free(reflectance);
    free(metalness);
}

Image *image_of_pbr_term(const PbrSurface *surface, PbrTerm term) {
    const Image *const images[] = {surface->base.image, surface->reflectance.image,
                                   surface->metalness_image};
    int width = 1, height = 1;
    PixelFormat format = PIXELS_8;
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        if (!images[i]) continue;
        if (images[i]->format != PIXELS_8) format = PIXELS_16;
        // Never the width of one by the height of another, which could pass the limit.
        if ((int64_t)images[i]->width * images[i]->height > (int64_t)width * height) {
            width = images[i]->width;
            height = images[i]->height;
        }
    }
    Baking work = {.surface = surface, .term = term, .to = image_create(width, height, format)};
    for (int i = 0; i < STEPS + 2; i++) {
        work.decoding.at[i] = srgb_decode((float)i / STEPS);
        work.encoding.at[i] = srgb_encode_nonnegative((float)i / STEPS);
    }
    work.to->opaque = true;
    parallel_for((size_t)height, bake_row, &work);
    return work.to;
}
