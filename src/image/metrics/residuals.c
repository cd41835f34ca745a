// Masks out the background and the edges, erodes the mask, and thins what is left to the samples.
#include "image/metrics/residuals.h"

#include "image/srgb.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A clipped picture shows nothing above white. This share of a render's excess still counts, so
// that the solver has a gradient to follow.
#define SLOPE_PAST_WHITE 0.2F

enum { FEWEST_POINTS = 16 };

static bool is_edge(const float *pixel, size_t step, float jump) {
    const float *before = pixel - step, *after = pixel + step;
    for (size_t c = 0; c < 3; c++)
        if (fabsf(before[c] - 2 * pixel[c] + after[c]) > jump) return true;
    return false;
}

static void clear_edges(uint8_t *usable, Guide guide) {
    const size_t width = (size_t)guide.image->width, height = (size_t)guide.image->height;
    for (size_t y = 0; y < height; y++) {
        const float *row = image_row(guide.image, (int)y);
        for (size_t x = 0; x < width; x++) {
            if (!usable[y * width + x]) continue;
            if ((x > 0 && x + 1 < width && is_edge(row + 4 * x, 4, guide.jump)) ||
                (y > 0 && y + 1 < height && is_edge(row + 4 * x, 4 * width, guide.jump)))
                usable[y * width + x] = 0;
        }
    }
}

// Clears the eight neighbours of each pixel that is clear.
static void erode(uint8_t *usable, size_t width, size_t height) {
    uint8_t *across = memory_alloc(width, height);
    for (size_t y = 0, at = 0; y < height; y++)
        for (size_t x = 0; x < width; x++, at++)
            across[at] = usable[at - (x > 0)] & usable[at] & usable[at + (x + 1 < width)];
    for (size_t y = 0; y < height; y++) {
        const size_t up = y > 0 ? width : 0, down = y + 1 < height ? width : 0;
        for (size_t at = y * width; at < (y + 1) * width; at++)
            usable[at] = across[at - up] & across[at] & across[at + down];
    }
    free(across);
}

// Returns whether no value of the target is above 1.
static bool mark_covered(uint8_t *usable, const Image *target, const Image *render) {
    const size_t width = (size_t)target->width;
    float *rgba = memory_alloc(width, sizeof(float[4]));
    bool within_white = true;
    for (int y = 0; y < target->height; y++) {
        image_read(target, 0, y, target->width, rgba);
        for (size_t x = 0; x < width; x++) {
            const float *pixel = rgba + 4 * x;
            within_white &= !(pixel[0] > 1 || pixel[1] > 1 || pixel[2] > 1);
            usable[(size_t)y * width + x] = pixel[3] >= 1 && image_covers(render, (int)x, y) &&
                                            isfinite(pixel[0] + pixel[1] + pixel[2]);
        }
    }
    free(rgba);
    return within_white;
}

// The count has the parity of the side, so that the pixels left over part evenly between the ends.
static size_t points_along(size_t side, size_t step) {
    return side / step - (side - side / step) % 2;
}

static Lattice lattice_for(size_t width, size_t height, size_t spacing_squared) {
    size_t step = 1;
    while ((step + 2) * (step + 2) <= spacing_squared && FEWEST_POINTS * step < width &&
           FEWEST_POINTS * step < height)
        step += 2;
    return (Lattice){step, points_along(width, step), points_along(height, step)};
}

// The index in the picture of a point of the lattice.
static size_t pixel_of(Lattice lattice, size_t point, size_t width, size_t height) {
    const size_t left = (width - 1 - lattice.step * (lattice.width - 1)) / 2;
    const size_t top = (height - 1 - lattice.step * (lattice.height - 1)) / 2;
    return (top + point / lattice.width * lattice.step) * width + left +
           point % lattice.width * lattice.step;
}

void samples_choose(Samples *samples, size_t limit, const Image *target, const Guide *guides,
                    size_t guide_count, int margin, bool sparse) {
    const size_t width = (size_t)target->width, height = (size_t)target->height;
    uint8_t *usable = memory_zeroed(width, height);
    samples->clipped = mark_covered(usable, target, guides[0].image);
    for (size_t i = 0; i < guide_count; i++) clear_edges(usable, guides[i]);
    for (int i = 0; i < margin; i++) erode(usable, width, height);

    size_t total = 0;
    for (size_t at = 0; at < width * height; at++) total += usable[at];
    const Lattice lattice = lattice_for(width, height, sparse && limit > 0 ? total / limit : 1);
    total /= lattice.step * lattice.step;
    // A golden-ratio sequence thins the pixels evenly, and aliases with no pattern in the picture.
    const double share = total > limit ? (double)limit / (double)total : 1;
    uint32_t phase = 0;
    samples->count = 0;
    samples->lattice = lattice;
    for (size_t i = 0; i < lattice.width * lattice.height && samples->count < limit; i++) {
        const size_t at = lattice.step > 1 ? pixel_of(lattice, i, width, height) : i;
        if (!usable[at]) continue;
        phase += 0x9E3779B9U;
        if (phase >= share * 0x1p32) continue;
        Sample *sample = &samples->at[samples->count++];
        *sample = (Sample){.x = (uint32_t)(i % lattice.width), .y = (uint32_t)(i / lattice.width)};
        float rgba[4];
        image_read(target, (int)(at % width), (int)(at / width), 1, rgba);
        memcpy(sample->target, rgba, sizeof sample->target);
    }
    free(usable);
}

bool samples_reach_white(const Samples *samples) {
    for (size_t i = 0; samples->clipped && i < 3 * samples->count; i++)
        if (samples->at[i / 3].target[i % 3] >= 1) return true;
    return false;
}

bool samples_read(const Samples *samples, const Image *render, Reading *reading) {
    reading->count = samples->count;
    reading->encode = render->encoded;
    bool finite = true;
    for (size_t i = 0; i < samples->count; i++) {
        float rgba[4];
        image_read(render, (int)samples->at[i].x, (int)samples->at[i].y, 1, rgba);
        for (size_t c = 0; c < 3; c++) {
            reading->values[3 * i + c] = render->encoded ? srgb_decode(rgba[c]) : rgba[c];
            finite &= isfinite(reading->values[3 * i + c]) != 0;
        }
    }
    return finite;
}

static float clipped_residual(float value, float target) {
    if (value > 1) return target >= 1 ? 0 : 1 + SLOPE_PAST_WHITE * (value - 1) - target;
    return value < 0 && target == 0 ? 0 : value - target;
}

void samples_residuals(const Samples *samples, const Reading *reading, double *residuals) {
    for (size_t i = 0; i < samples->count; i++) {
        for (size_t c = 0; c < 3; c++) {
            const float linear = reading->values[3 * i + c], target = samples->at[i].target[c];
            const float value = reading->encode ? srgb_encode(linear) : linear;
            residuals[3 * i + c] =
                samples->clipped ? clipped_residual(value, target) : value - target;
        }
    }
}

void reading_add_change(Reading *sum, const Reading *from, const Reading *to,
                        const float weights[3]) {
    for (size_t i = 0; i < 3 * sum->count; i += 3)
        for (size_t c = 0; c < 3; c++)
            sum->values[i + c] += weights[c] * (to->values[i + c] - from->values[i + c]);
}
