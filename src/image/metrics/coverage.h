#pragma once
#include "image/image.h"

// How to tell an image's subject from its background.
typedef struct {
    enum {
        COVERS_BY_ALPHA,  // a render, or an image with clear pixels
        COVERS_BY_COLOR,  // whatever stands out from `background`
        COVERS_EVERYTHING // no background was found
    } rule;
    const Image *image;
    bool has_transparency;
    float background[3];
} Coverage;

Coverage coverage_find(const Image *image);
// Whether coverage_mark_row looks at `rgba`.
bool coverage_needs_floats(const Coverage *coverage);
// Sets `mark` in the byte of each pixel of row y that is covered. `rgba` is that row as it reads.
void coverage_mark_row(const Coverage *coverage, const float *rgba, int y, uint8_t mark,
                       uint8_t *marks);
