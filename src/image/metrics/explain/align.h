// Image registration: finds how to flip, scale and shift a render so that its edges lie on a
// picture's. Edges are used because most mistakes of colour leave them where they are.
#pragma once
#include "image/image.h"

// A point p of the flipped render goes to centre + scale (p - centre) + shift, in pixels.
typedef struct {
    bool flips[2];
    bool scales, shifts; // whether the search was free to change each
    double scale, shift[2];
    double correlation; // of the two images' edges; 1 is a perfect fit
} Alignment;

// Each of the four combinations of flips is tried with a shift, with a scale, and with both.
enum { ALIGNMENT_COUNT = 12 };

// Both images are opaque, in floats and of one size. `centre` counts from the top left corner.
void align_edges(const Image *picture, const Image *render, const double centre[2],
                 Alignment alignments[ALIGNMENT_COUNT]);
