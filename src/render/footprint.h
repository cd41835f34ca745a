// Footprints: bounding boxes of draws in the world, in view space and in the picture.
// Every bound is too large by more than the GPU's rounding, so nothing is ever drawn outside it.
#pragma once
#include "render/description.h"
#include "render/gl/target.h"

typedef struct {
    Box in_world;
    Box in_view;    // rightwards, downwards and ahead of the eye
    Box in_picture; // x and y in pixels; infinite if `clipped`
    bool clipped;   // it reaches the near plane
} Footprint;

#define NO_FOOTPRINT ((Footprint){EMPTY_BOX, EMPTY_BOX, EMPTY_BOX, false})

// A description's camera, in a form that is quick to apply to many draws.
typedef struct {
    const Camera *camera;
    Transform to_view; // from the world's axes to the view's
    Vector scale;      // pixels per unit in x and y, at a depth of 1
    Vector axis;       // the pixel that the view direction passes through
} Projection;

Projection projection_of(const Description *description);
// With `by_vertices`, `in_picture` bounds the mesh's vertices and not its box: tighter, but slower.
Footprint footprint_of(const Projection *projection, const Draw *draw, bool by_vertices);
Footprint footprint_union(const Footprint *a, const Footprint *b);
// The pixels of a picture of this size that the footprint may touch.
Area footprint_area(const Footprint *footprint, Size size);
// Whether no surface in `a` can have the same depth at a pixel as a surface in `b`.
bool footprints_are_apart(const Footprint *a, const Footprint *b);
