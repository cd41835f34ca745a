// The cost by which explain ranks candidates: a quick measure of how far a render is from a
// picture. It looks at a grid of one pixel in `step` each way.
#pragma once
#include "image/image.h"

// Returns a new image of the grid's pixels. The grid is centred, so it suits a flipped render too.
// Alpha holds each pixel's weight, which is low on edges, where correct renderers differ. The
// picture is in floats, and the step is odd.
Image *cost_grid(const Image *picture, int step);

typedef struct {
    double cost;          // roughly, the number of the grid's pixels that are wrong
    double gradient_cost; // the same for differences between neighbours, so an even error is free
    size_t differing;     // how many pixels are off by more than 4/255
} Cost;

// The render is in floats, of the grid's size, and has a transparent background.
Cost cost_of_render(const Image *grid, const Image *render);
// The costs of two renders, counting only the pixels at which they differ from each other.
void cost_where_different(const Image *grid, const Image *const renders[2], double costs[2]);
// The median ratio of the picture's values to the render's, over those that are neither dark nor
// clipped. It is 1 if there are none.
double cost_brightness_ratio(const Image *grid, const Image *render);
