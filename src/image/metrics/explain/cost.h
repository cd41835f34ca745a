#pragma once
#include "image/image.h"

// A quick measure of how far a render is from a picture, by which to rank guesses. It looks at one
// pixel in `step` each way, in a grid that is centred, so that it suits a flipped render too.

// How many of the grid's pixels lie along a side. The step must be odd.
int misfit_grid_side(int side, int step);
// A new image of the grid's pixels, whose alpha is their weight: little at the picture's edges,
// where right renderers differ. The picture is in floats.
Image *misfit_grid(const Image *picture, int step);

typedef struct {
    double cost;  // grows with the logarithm of each error, so that getting some pixels right pays
    double shape; // the same for the steps between neighbours, which an even error leaves alone
    size_t differing; // pixels that plainly differ
} Misfit;

// The render is in floats, of the grid's size, and has a transparent background.
Misfit misfit_measure(const Image *grid, const Image *render);
// The costs of two renders, counting only the pixels at which they differ from each other.
void misfit_duel(const Image *grid, const Image *const renders[2], double costs[2]);
// The median of the picture's values over the render's, where neither is dark or clipped; else 1.
double misfit_level(const Image *grid, const Image *render);
