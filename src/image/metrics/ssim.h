// Structural similarity (SSIM; Wang et al., 2004) over R, G and B, computed a row at a time.
#pragma once
#include "image/metrics/filter.h"

enum { SSIM_RADIUS = 5 };

typedef struct {
    Planes planes; // the caller frees these
    Kernel window;
} Ssim;

Ssim ssim_create(int width, int height);
// Takes a span of RGBA rows, in order, from SSIM_RADIUS to FILTER_MAX_RADIUS ahead of the row asked
// for.
void ssim_add_rows(Ssim *ssim, const float *reference, const float *test, int y, Span span);
// The sum over the three channels of the windows that are centred on this row and fit the image.
// Those outside the span count as equal.
double ssim_row(Ssim *ssim, int y, Span span);
