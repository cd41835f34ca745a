#include "image/metrics/explain/cost.h"

#include "image/metrics/explain/background.h"

#include <math.h>
#include <string.h>

#define FREE_ERROR (1.25F * LEVEL)
#define PLAIN_ERROR (4 * LEVEL)

int misfit_grid_side(int side, int step) {
    const int count = (side - 1) / step + 1;
    return count > 1 && count % 2 != side % 2 ? count - 1 : count;
}

static const float *pixel_near(const Image *image, int x, int y) {
    x = x < 0 ? 0 : x < image->width ? x : image->width - 1;
    y = y < 0 ? 0 : y < image->height ? y : image->height - 1;
    return (const float *)image_row(image, y) + 4 * (size_t)x;
}

static float bend_at(const Image *image, int x, int y) {
    const float *here = pixel_near(image, x, y);
    float bend = 0;
    for (int down = 0; down < 2; down++) {
        const float *before = pixel_near(image, x - !down, y - down);
        const float *after = pixel_near(image, x + !down, y + down);
        for (int c = 0; c < 3; c++) bend = fmaxf(bend, fabsf(before[c] - 2 * here[c] + after[c]));
    }
    return bend;
}

Image *misfit_grid(const Image *picture, int step) {
    Image *grid = image_create(misfit_grid_side(picture->width, step),
                               misfit_grid_side(picture->height, step), PIXELS_FLOAT);
    const int left = (picture->width - 1 - step * (grid->width - 1)) / 2;
    const int top = (picture->height - 1 - step * (grid->height - 1)) / 2;
    float *pixel = grid->pixels;
    for (int y = top; y < top + step * grid->height; y += step) {
        for (int x = left; x < left + step * grid->width; x += step, pixel += 4) {
            memcpy(pixel, pixel_near(picture, x, y), sizeof(float[3]));
            pixel[3] = 1 / (1 + bend_at(picture, x, y) / (4 * LEVEL));
        }
    }
    return grid;
}

static inline float cost_of(const float errors[3]) {
    float product = 1;
    for (size_t c = 0; c < 3; c++) {
        const float past = fabsf(errors[c]) - FREE_ERROR;
        product *= past > 0 ? 1 + past / (2 * LEVEL) : 1;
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

static inline bool any_past(const float values[3], float limit) {
    return fabsf(values[0]) > limit || fabsf(values[1]) > limit || fabsf(values[2]) > limit;
}

Misfit misfit_measure(const Image *grid, const Image *render) {
    float background[3], before[3] = {0, 0, 0};
    background_find(grid, render, background);
    const float *theirs = grid->pixels;
    Misfit misfit = {0, 0, 0};
    for (size_t at = 0; at < (size_t)grid->width * (size_t)grid->height; at++) {
        float errors[3], steps[3];
        find_errors(grid, render, background, at, errors);
        for (size_t c = 0; c < 3; c++) {
            steps[c] = errors[c] - before[c];
            before[c] = errors[c];
        }
        misfit.cost += theirs[4 * at + 3] * cost_of(errors);
        misfit.shape += theirs[4 * at + 3] * cost_of(steps);
        misfit.differing += any_past(errors, PLAIN_ERROR);
    }
    return misfit;
}

void misfit_duel(const Image *grid, const Image *const renders[2], double costs[2]) {
    float backgrounds[2][3];
    for (size_t i = 0; i < 2; i++) {
        background_find(grid, renders[i], backgrounds[i]);
        costs[i] = 0;
    }
    for (size_t at = 0; at < (size_t)grid->width * (size_t)grid->height; at++) {
        float errors[2][3], apart[3];
        for (size_t i = 0; i < 2; i++) find_errors(grid, renders[i], backgrounds[i], at, errors[i]);
        for (size_t c = 0; c < 3; c++) apart[c] = errors[0][c] - errors[1][c];
        for (size_t i = 0; i < 2 && any_past(apart, 2 * FREE_ERROR); i++)
            costs[i] += ((const float *)grid->pixels)[4 * at + 3] * cost_of(errors[i]);
    }
}

double misfit_level(const Image *grid, const Image *render) {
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
