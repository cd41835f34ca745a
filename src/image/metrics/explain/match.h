#pragma once
#include "image/image.h"

// Whether a picture differs from a scene only as two right renderers do.

typedef struct {
    bool alike;
    bool plain_background; // if not, only what the scene covers was judged
    float background[3];
    size_t covered, judged; // pixels of the scene, and those of them that were not left out
    double error;           // the sum of what lies past the tolerances, where white is 1
    int worst_x, worst_y;   // where most does, if there is any
} Likeness;

// The picture is opaque. Each render is a right way to draw the scene, in floats and of the same
// size; the first has one sample a pixel and a transparent background. Returns a new image of each
// pixel's error, then 1 if it is near an edge, 1 if it is background, and 1 if it was judged.
Image *likeness_judge(const Image *picture, const Image *const *renders, size_t count,
                      Likeness *likeness);
