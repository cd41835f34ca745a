// Uses alpha where the image has any, and otherwise takes the commonest colour of the border as the
// background.
#include "image/metrics/coverage.h"

#include "image/metrics/filter.h"

#include <math.h>
#include <stdlib.h>

// How far a plain background's pixels may vary. This covers dithering and most of JPEG's ringing.
#define TOLERANCE (4.5F / 255)

enum { BORDER_SAMPLES = 256, BORDER_DIVISOR = 4 }; // a quarter of them must agree

static float least_alpha(const Image *image) {
    if (image->opaque) return 1;
    float least = 1, *rgba = memory_alloc((size_t)image->width, sizeof(float[4]));
    for (int y = 0; y < image->height && least > 0; y++) {
        image_read(image, 0, y, image->width, rgba);
        for (size_t x = 0; x < (size_t)image->width; x++)
            if (rgba[4 * x + 3] < least) least = rgba[4 * x + 3];
    }
    free(rgba);
    return least;
}

static inline bool stands_out(const float *color, const float *background) {
    const int red = fabsf(color[0] - background[0]) > TOLERANCE;
    const int green = fabsf(color[1] - background[1]) > TOLERANCE;
    const int blue = fabsf(color[2] - background[2]) > TOLERANCE;
    return red | green | blue;
}

// Evenly spaced, clockwise from the top left.
static void sample_border(const Image *image, float samples[BORDER_SAMPLES][4]) {
    const int right = image->width - 1, bottom = image->height - 1, half = right + bottom;
    for (int i = 0; i < BORDER_SAMPLES; i++) {
        const int along = i % (BORDER_SAMPLES / 2) * half / (BORDER_SAMPLES / 2);
        const int x = along < right ? along : right, y = along - x;
        const bool returning = i >= BORDER_SAMPLES / 2;
        image_read(image, returning ? right - x : x, returning ? bottom - y : y, 1, samples[i]);
    }
}

// The colour that most of the border has, if enough of it agrees.
static bool find_background(const Image *image, float *background) {
    float samples[BORDER_SAMPLES][4];
    sample_border(image, samples);
    int most = 0;
    for (size_t i = 0; i < BORDER_SAMPLES && most < BORDER_SAMPLES; i++) {
        int count = 0;
        double sums[3] = {0, 0, 0};
        for (size_t other = 0; other < BORDER_SAMPLES; other++) {
            if (stands_out(samples[other], samples[i])) continue;
            for (size_t c = 0; c < 3; c++) sums[c] += samples[other][c];
            count++;
        }
        if (count <= most) continue;
        most = count;
        for (size_t c = 0; c < 3; c++) background[c] = (float)(sums[c] / count);
    }
    return most * BORDER_DIVISOR >= BORDER_SAMPLES;
}

Coverage coverage_find(const Image *image) {
    const float alpha = least_alpha(image);
    Coverage coverage = {.rule = COVERS_BY_ALPHA, .image = image, .has_transparency = alpha < 1};
    if (!image->rendered && alpha > 0)
        coverage.rule =
            find_background(image, coverage.background) ? COVERS_BY_COLOR : COVERS_EVERYTHING;
    return coverage;
}

VECTORISED static void mark_by_color(const float *restrict rgba, const float *restrict background,
                                     uint8_t mark, uint8_t *restrict marks, size_t count) {
    for (size_t x = 0; x < count; x++) marks[x] |= stands_out(rgba + 4 * x, background) ? mark : 0;
}

VECTORISED static void mark_by_alpha(const uint8_t *restrict rgba, uint8_t mark,
                                     uint8_t *restrict marks, size_t count) {
    for (size_t x = 0; x < count; x++) marks[x] |= rgba[4 * x + 3] ? mark : 0;
}

bool coverage_needs_floats(const Coverage *coverage) {
    return coverage->rule == COVERS_BY_COLOR || coverage->image->format != PIXELS_8;
}

void coverage_mark_row(const Coverage *coverage, const float *rgba, int y, uint8_t mark,
                       uint8_t *marks) {
    const Image *image = coverage->image;
    const int width = image->width;
    switch (coverage->rule) {
    case COVERS_BY_ALPHA:
        // An opaque render reads as alpha 1, and keeps its coverage in what is stored.
        if (image->format == PIXELS_8)
            mark_by_alpha(image_row(image, y), mark, marks, (size_t)width);
        else
            for (int x = 0; x < width; x++)
                if (image->opaque ? image_covers(image, x, y) : rgba[4 * x + 3] > 0)
                    marks[x] |= mark;
        break;
    case COVERS_BY_COLOR:
        mark_by_color(rgba, coverage->background, mark, marks, (size_t)width);
        break;
    case COVERS_EVERYTHING:
        for (int x = 0; x < width; x++) marks[x] |= mark;
        break;
    }
}
