// Separable filters over rows of floats, for the metrics.
#pragma once
#include "image/metrics/span.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h> // also defines __GLIBC__

// A second copy of the function for AVX2, chosen at run time. Both give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

enum {
    FILTER_MAX_RADIUS = 10,
    FILTER_WINDOW = 2 * FILTER_MAX_RADIUS + 1,
    FILTER_STEP = 32, // rows are padded to a multiple of this, and by this much at either end
};

typedef struct {
    int radius;
    bool odd;                             // the weights before the centre are negated
    float weights[FILTER_MAX_RADIUS + 1]; // from the centre outwards
} Kernel;

// Sums to 1. `total`, if given, receives the sum that the weights had before that scaling.
Kernel kernel_gaussian(double sigma, int radius, double *total);

// A ring buffer of the last FILTER_WINDOW rows of several planes, and some spare rows to work in.
typedef struct {
    void *memory;
    float *rows; // `memory`, aligned to a cache line
    int width, height;
    size_t padded, plane_count;
} Planes;

Planes planes_create(int width, int height, size_t plane_count, size_t spare_count);
float *planes_row(const Planes *planes, size_t plane, int y);
float *planes_spare(const Planes *planes, size_t index);
void planes_free(Planes *planes);

// The span, widened to whole SIMD steps. Every row is padded enough for that.
Span span_in_steps(Span span);

// Filters a plane down its columns at row y, then along that row, clamping at the edges. Only the
// span of `out` is valid, and the plane is read only within the kernels' radius of the span. Uses
// spare row 0.
void planes_filter(const Planes *planes, size_t plane, int y, Span span, const Kernel *down,
                   const Kernel *along, float *out);
