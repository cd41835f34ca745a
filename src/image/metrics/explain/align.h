#pragma once
#include "image/image.h"

// Finds how a render must be flipped, scaled and moved for its edges to lie on a picture's. Edges
// stay where they are under most mistakes of colour.

// A place p of the flipped render goes to centre + scale (p - centre) + shift, in pixels.
typedef struct {
    bool flips[2], scales, shifts;
    double scale, shift[2];
    double likeness; // the correlation of the edges
} Overlay;

// For each of the four ways to flip it: moved, scaled, and both.
enum { OVERLAY_COUNT = 12 };

// Both images are opaque, in floats and of one size. `centre` counts from the top left corner.
void outline_overlay(const Image *picture, const Image *render, const double centre[2],
                     Overlay overlays[OVERLAY_COUNT]);
