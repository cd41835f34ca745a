// Measures how two images differ: MAE, RMSE, PSNR, SSIM and FLIP.
#pragma once
#include "image/image.h"

// Each metric, with the function that picks the worse of two values. All are over R, G and B, where
// 1 is white. A metric that is not defined for the pair is NaN. The "covered" metrics are over the
// pixels that either image covers.
// clang-format off
#define METRICS(X)                                                                      \
    X(mae, fmax) X(rmse, fmax) X(max, fmax) X(psnr, fmin) X(ssim, fmin) X(flip, fmax)   \
    X(covered_mae, fmax) X(covered_flip, fmax) X(differing_pixels, fmax) X(coverage, fmax)
// clang-format on

#define AS_METRIC(name, worse) double name;

typedef struct {
    METRICS(AS_METRIC)
    int worst_x, worst_y; // the first pixel that differs by `max`, if that is above 0
    // "black" or "white", behind the heat map's images; NULL if both are opaque.
    const char *backdrop;
} Metrics;

// Returns the FLIP heat map, or NULL if the images cannot be compared. If either has transparency,
// both are measured over black and over white, and each metric is the worse of the two. A pixel
// counts as differing if a channel does by more than `tolerance`, over either.
Image *metrics_compare(const Image *reference, const Image *test, double tolerance,
                       Metrics *metrics, Error *error);
