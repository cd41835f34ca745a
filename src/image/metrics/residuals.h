// The residuals that a fit minimises: a render less the target picture, at pixels away from edges.
#pragma once
#include "image/image.h"

// A pixel of the target picture at which renders are compared with it.
typedef struct {
    uint32_t x, y;
    float target[3];
} Sample;

// One pixel in `step` each way, about the middle of a picture. The step is odd, so that a render of
// width x height pixels can have its pixels' centres just where the picture has them.
typedef struct {
    size_t step, width, height;
} Lattice;

typedef struct {
    size_t count;
    Lattice lattice; // a sample's x and y count its points
    bool clipped;    // the target stops at 0 and 1, which then mean "at most" and "at least"
    Sample at[];
} Samples;

// A render in floats that shows where the edges are: wherever its second difference exceeds `jump`.
typedef struct {
    const Image *image;
    float jump;
} Guide;

// A render's values at the samples, three to each, in linear light.
typedef struct {
    size_t count;
    bool encode; // as sRGB, before they are compared
    float values[];
} Reading;

// Chooses at most `limit` opaque pixels of the target, which the first guide covers and which lie
// more than `margin` pixels from any edge. All the images have one size. If `sparse`, the pixels
// come from the widest lattice that has enough of them.
void samples_choose(Samples *samples, size_t limit, const Image *target, const Guide *guides,
                    size_t guide_count, int margin, bool sparse);
// Returns false if a value is not finite.
bool samples_read(const Samples *samples, const Image *render, Reading *reading);
// Writes the reading less the target, three values to a sample.
void samples_residuals(const Samples *samples, const Reading *reading, double *residuals);
// sum += weights (to - from), with a weight for each channel.
void reading_add_change(Reading *sum, const Reading *from, const Reading *to,
                        const float weights[3]);
// Whether the target is clipped at any sample.
bool samples_reach_white(const Samples *samples);
