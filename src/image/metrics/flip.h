// The perceptual difference LDR-FLIP (Andersson et al., 2020) at 67.0206 pixels per degree,
// computed a row at a time.
#pragma once
#include "image/image.h"
#include "image/metrics/filter.h"

typedef struct {
    Planes planes; // the caller frees these
    Kernel luminance, red_green, blue_yellow[2], smooth, edge, point;
    float blue_yellow_share; // of the first of its two kernels
    float largest_distance;
    float linear_of_byte[256];
} Flip;

Flip flip_create(int width, int height);
// Add rows in order, FILTER_MAX_RADIUS ahead of the row that is asked for. `side` says which of the
// two images the row is from, 0 or 1.
void flip_add_bytes(Flip *flip, size_t side, const uint8_t *rgba, int y, Span span);
void flip_add_floats(Flip *flip, size_t side, const float *rgba, int y, Span span);
// The errors by column, valid within the span and until the next call. What was added must reach
// FILTER_MAX_RADIUS past the span.
const float *flip_row(Flip *flip, int y, Span span);
