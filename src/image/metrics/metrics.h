#pragma once
#include "base/lists.h"
#include "image/image.h"

// Over R, G and B, where 1 is white. A figure that is not defined for the pair is NaN. The covered
// ones are over the pixels that either image covers, if both are renders.
// clang-format off
#define METRICS(X)                                                                               \
    X(double, mae) X(double, rmse) X(double, max) X(double, psnr) X(double, ssim) X(double, flip) \
    X(double, covered_mae) X(double, covered_flip) X(double, coverage)
// clang-format on

typedef struct {
    METRICS(AS_MEMBER)
} Metrics;

// Returns the FLIP heat map, or NULL if the images cannot be compared.
Image *metrics_compare(const Image *reference, const Image *test, Metrics *metrics, Error *error);
