// Tells which pixels of an image show its subject, and which its background.
#pragma once
#include "image/image.h"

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
// Sets the bit `mark` in the byte of each covered pixel of row y. `rgba` is that row from
// image_read.
void coverage_mark_row(const Coverage *coverage, const float *rgba, int y, uint8_t mark,
                       uint8_t *marks);
