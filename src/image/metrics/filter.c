#include "image/metrics/filter.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

Kernel kernel_gaussian(double sigma, int radius, double *total) {
    double weights[FILTER_MAX_RADIUS + 1], sum = 0;
    for (int i = 0; i <= radius; i++) {
        weights[i] = exp(-i * i / (2 * sigma * sigma));
        sum += i ? 2 * weights[i] : weights[i];
    }
    Kernel kernel = {.radius = radius};
    for (int i = 0; i <= radius; i++) kernel.weights[i] = (float)(weights[i] / sum);
    if (total) *total = sum;
    return kernel;
}

static size_t stride_of(const Planes *planes) {
    // Not a multiple of a large power of two, so that rows do not fight over the same cache sets.
    return planes->padded + (size_t)2 * FILTER_STEP + FILTER_STEP / 2;
}

Planes planes_create(int width, int height, size_t plane_count, size_t spare_count) {
    Planes planes = {.width = width,
                     .height = height,
                     .padded = ((size_t)width + FILTER_STEP - 1) / FILTER_STEP * FILTER_STEP,
                     .plane_count = plane_count};
    planes.memory = memory_zeroed((plane_count * FILTER_WINDOW + spare_count) * stride_of(&planes),
                                  sizeof(float));
    return planes;
}

float *planes_row(const Planes *planes, size_t plane, int y) {
    const size_t row = plane * FILTER_WINDOW + (size_t)y % FILTER_WINDOW;
    return planes->memory + row * stride_of(planes) + FILTER_STEP;
}

float *planes_spare(const Planes *planes, size_t index) {
    const size_t row = planes->plane_count * FILTER_WINDOW + index;
    return planes->memory + row * stride_of(planes) + FILTER_STEP;
}

void planes_free(Planes *planes) {
    free(planes->memory);
}

// `taps` points at the centre of an array of rows.
VECTORISED static void convolve(const float *const *taps, const Kernel *kernel, size_t count,
                                float *restrict out) {
    for (size_t x = 0; x < count; x += FILTER_STEP) {
        float sums[FILTER_STEP];
        for (size_t i = 0; i < FILTER_STEP; i++) sums[i] = kernel->weights[0] * taps[0][x + i];
        for (int k = 1; k <= kernel->radius; k++) {
            const float *after = taps[k] + x, *before = taps[-k] + x, weight = kernel->weights[k];
            if (kernel->odd)
                for (size_t i = 0; i < FILTER_STEP; i++) sums[i] += weight * (after[i] - before[i]);
            else
                for (size_t i = 0; i < FILTER_STEP; i++) sums[i] += weight * (after[i] + before[i]);
        }
        for (size_t i = 0; i < FILTER_STEP; i++) out[x + i] = sums[i];
    }
}

void planes_filter(const Planes *planes, size_t plane, int y, const Kernel *down,
                   const Kernel *along, float *out) {
    const float *window[FILTER_WINDOW], **taps = window + FILTER_MAX_RADIUS;
    for (int k = -FILTER_MAX_RADIUS; k <= FILTER_MAX_RADIUS; k++) {
        const int row = y + k < 0 ? 0 : y + k < planes->height ? y + k : planes->height - 1;
        taps[k] = planes_row(planes, plane, row);
    }
    float *middle = planes_spare(planes, 0);
    convolve(taps, down, planes->padded, middle);
    for (int k = 1; k <= FILTER_MAX_RADIUS; k++) {
        middle[-k] = middle[0];
        middle[planes->width - 1 + k] = middle[planes->width - 1];
    }
    for (int k = -FILTER_MAX_RADIUS; k <= FILTER_MAX_RADIUS; k++) taps[k] = middle + k;
    convolve(taps, along, planes->padded, out);
}
