// Convolves FILTER_STEP floats at a time, in loops that the compiler vectorises.
#include "image/metrics/filter.h"

#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { CACHE_LINE = 64, LINE_FLOATS = CACHE_LINE / sizeof(float) };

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
    planes.memory = memory_zeroed((plane_count * FILTER_WINDOW + spare_count) * stride_of(&planes) +
                                      LINE_FLOATS,
                                  sizeof(float));
    planes.rows = (float *)planes.memory + -(uintptr_t)planes.memory % CACHE_LINE / sizeof(float);
    return planes;
}

float *planes_row(const Planes *planes, size_t plane, int y) {
    const size_t row = plane * FILTER_WINDOW + (size_t)y % FILTER_WINDOW;
    return planes->rows + row * stride_of(planes) + FILTER_STEP;
}

float *planes_spare(const Planes *planes, size_t index) {
    return planes_row(planes, planes->plane_count, 0) + index * stride_of(planes);
}

void planes_free(Planes *planes) {
    free(planes->memory);
}

Span span_in_steps(Span span) {
    const int first = span.first / LINE_FLOATS * LINE_FLOATS;
    return (Span){first, first + (span.end - first + FILTER_STEP - 1) / FILTER_STEP * FILTER_STEP};
}

// `taps` points at the centre of an array of rows.
VECTORISED static void convolve(const float *const *taps, const Kernel *kernel, Span steps,
                                float *restrict out) {
    for (size_t x = (size_t)steps.first; x < (size_t)steps.end; x += FILTER_STEP) {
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

void planes_filter(const Planes *planes, size_t plane, int y, Span span, const Kernel *down,
                   const Kernel *along, float *out) {
    const float *window[FILTER_WINDOW], **taps = window + FILTER_MAX_RADIUS;
    for (int k = -FILTER_MAX_RADIUS; k <= FILTER_MAX_RADIUS; k++) {
        const int row = y + k < 0 ? 0 : y + k < planes->height ? y + k : planes->height - 1;
        taps[k] = planes_row(planes, plane, row);
    }
    float *middle = planes_spare(planes, 0);
    const Span reached = {span.first - along->radius, span.end + along->radius};
    convolve(taps, down, span_in_steps(span_within(reached, 0, planes->width)), middle);
    for (int k = 1; k <= FILTER_MAX_RADIUS; k++) {
        middle[-k] = middle[0];
        middle[planes->width - 1 + k] = middle[planes->width - 1];
    }
    for (int k = -FILTER_MAX_RADIUS; k <= FILTER_MAX_RADIUS; k++) taps[k] = middle + k;
    convolve(taps, along, span_in_steps(span), out);
}
