// The match test: whether a picture differs from a scene only as two correct renderers differ.
#pragma once
#include "image/image.h"

typedef struct {
    bool matches;
    bool plain_background; // if not, only what the scene covers was judged
    float background[3];
    size_t covered, judged; // pixels that the scene covers, and how many of them were compared
    double error;           // the sum of what exceeds the tolerances, where white is 1
    int worst_x, worst_y;   // the pixel with the largest error, if any has an error
} Match;

// The picture is opaque. The renders are valid ways to draw the scene, in floats and of the same
// size; the first has one sample a pixel and a transparent background. Returns a new image whose
// four channels hold each pixel's error, and then 1 if it is near an edge, is background, was
// judged.
Image *match_test(const Image *picture, const Image *const *renders, size_t count, Match *match);
