#pragma once
#include "image/image.h"

// Over R, G and B, where 1 is white. A figure that is not defined for the pair is NaN.
typedef struct {
    double mae, rmse, max, psnr, ssim, flip;
    // Over the pixels that either image covers, if both are renders.
    double covered_mae, covered_flip, coverage;
} Metrics;

// Returns the FLIP heat map, or NULL if the images cannot be compared.
Image *metrics_compare(const Image *reference, const Image *test, Metrics *metrics, Error *error);
