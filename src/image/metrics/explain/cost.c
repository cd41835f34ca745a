// A robust cost: each pixel adds the logarithm of its error, so a render that gets some pixels
// exactly right beats a render that is slightly wrong everywhere.
#include "image/metrics/explain/cost.h"

#include "image/metrics/explain/background.h"

#include <math.h>
#include <string.h>

// An error up to this is put down to rounding, and costs nothing.
#define FREE_ERROR (1.25F * LEVEL)
#define VISIBLE_ERROR (4 * LEVEL)

// The count has the parity of the side, so that the grid can be centred exactly.
static int grid_side(int side, int step) {
    const int count = (side - 1) / step + 1;
    return count > 1 && count % 2 != side % 2 ? count - 1 : count;
}

static const float *pixel_clamped(const Image *image, int x, int y) {
    x = x < 0 ? 0 : x < image->width ? x : image->width - 1;
    y = y < 0 ? 0 : y < image->height ? y : image->height - 1;
    return (const float *)image_row(image, y) + 4 * (size_t)x;
}

static float second_difference(const Image *image, int x, int y) {
    const float *here = pixel_clamped(image, x, y);
    float largest = 0;
    for (int down = 0; down < 2; down++) {
        const float *before = pixel_clamped(image, x - !down, y - down);
        const float *after = pixel_clamped(image, x + !down, y + down);
        for (int c = 0; c < 3; c++)
            largest = fmaxf(largest, fabsf(before[c] - 2 * here[c] + after[c]));
    }
    return largest;
}

Image *cost_grid(const Image *picture, int step) {
    Image *grid = image_create(grid_side(picture->width, step), grid_side(picture->height, step),
                               PIXELS_FLOAT);
    const int left = (picture->width - 1 - step * (grid->width - 1)) / 2;
    const int top = (picture->height - 1 - step * (grid->height - 1)) / 2;
    float *pixel = grid->pixels;
    for (int y = top; y < top + step * grid->height; y += step) {
        for (int x = left; x < left + step * grid->width; x += step, pixel += 4) {
            memcpy(pixel, pixel_clamped(picture, x, y), sizeof(float[3]));
            pixel[3] = 1 / (1 + second_difference(picture, x, y) / (4 * LEVEL));
        }
    }
    return grid;
}

// The mean over the channels of log(1 + excess / 2 levels), found with a single logarithm.
static inline float pixel_cost(const float errors[3]) {
    float product = 1;
    for (size_t c = 0; c < 3; c++) {
        const float excess = fabsf(errors[c]) - FREE_ERROR;
        product *= excess > 0 ? 1 + excess / (2 * LEVEL) : 1;
    }
    return product > 1 ? logf(product) / 3 : 0;
}

static inline void find_errors(const Image *grid, const Image *render, const float background[3],
                               size_t at, float errors[3]) {
    const float *theirs = (const float *)grid->pixels + 4 * at,
                *ours = (const float *)render->pixels + 4 * at;
    for (size_t c = 0; c < 3; c++) errors[c] = clamp_unit(ours[c]);
    if (!(ours[3] >= 1)) background_blend(ours, background, render->encoded, errors);
    for (size_t c = 0; c < 3; c++) errors[c] -= theirs[c];
}

static inline bool any_exceeds(const float values[3], float limit) {
    return fabsf(values[0]) > limit || fabsf(values[1]) > limit || fabsf(values[2]) > limit;
}

Cost cost_of_render(const Image *grid, const Image *render) {
    float background[3], previous[3] = {0, 0, 0};
    background_find(grid, render, background);
    const float *theirs = grid->pixels;
    Cost sum = {0, 0, 0};
    for (size_t at = 0; at < (size_t)grid->width * (size_t)grid->height; at++) {
        float errors[3], gradients[3];
        find_errors(grid, render, background, at, errors);
        for (size_t c = 0; c < 3; c++) {
            gradients[c] = errors[c] - previous[c];
            previous[c] = errors[c];
        }
        sum.cost += theirs[4 * at + 3] * pixel_cost(errors);
        sum.gradient_cost += theirs[4 * at + 3] * pixel_cost(gradients);
        sum.differing += any_exceeds(errors, VISIBLE_ERROR);
    }
    return sum;
}

void cost_where_different(const Image *grid, const Image *const renders[2], double costs[2]) {
    float backgrounds[2][3];
    for (size_t i = 0; i < 2; i++) {
        background_find(grid, renders[i], backgrounds[i]);
        costs[i] = 0;
    }
    for (size_t at = 0; at < (size_t)grid->width * (size_t)grid->height; at++) {
        float errors[2][3], apart[3];
        for (size_t i = 0; i < 2; i++) find_errors(grid, renders[i], backgrounds[i], at, errors[i]);
        for (size_t c = 0; c < 3; c++) apart[c] = errors[0][c] - errors[1][c];
        for (size_t i = 0; i < 2 && any_exceeds(apart, 2 * FREE_ERROR); i++)
            costs[i] += ((const float *)grid->pixels)[4 * at + 3] * pixel_cost(errors[i]);
    }
}

double cost_brightness_ratio(const Image *grid, const Image *render) {
    enum { BINS_AN_OCTAVE = 256, OCTAVES = 8, MIDDLE = BINS_AN_OCTAVE * OCTAVES };
    const float *theirs = grid->pixels, *ours = render->pixels;
    uint32_t counts[2 * MIDDLE] = {0}, total = 0;
    for (size_t i = 0; i < 4 * (size_t)grid->width * (size_t)grid->height; i++) {
        if (i % 4 == 3 || !(ours[i | 3] >= 1 && ours[i] > 2 * LEVEL) || theirs[i] < 3 * LEVEL ||
            theirs[i] >= 1)
            continue;
        const float bin = log2f(theirs[i] / ours[i]) * BINS_AN_OCTAVE + MIDDLE + 0.5F;
        if (!(bin >= 0 && bin < 2 * MIDDLE)) continue;
        counts[(size_t)bin]++;
        total++;
    }
    int bin = 0;
    for (uint32_t seen = counts[0]; 2 * seen < total;) seen += counts[++bin];
    return total ? exp2((double)(bin - MIDDLE) / BINS_AN_OCTAVE) : 1;
}
