#pragma once
#include "render/description.h"
#include "render/gl/target.h"

// Where a camera sees draws. Every bound errs on the large side, by more than the GPU's rounding.
typedef struct {
    Box in_world;
    Box in_view;    // rightwards, downwards and ahead of the eye
    Box in_picture; // x and y in pixels; endless if `clipped`
    bool clipped;   // it reaches the near plane
} Footprint;

#define NO_FOOTPRINT ((Footprint){EMPTY_BOX, EMPTY_BOX, EMPTY_BOX, false})

// A description's camera, made ready for many draws.
typedef struct {
    const Camera *camera;
    Transform to_view;  // from the world's axes to the view's
    Vector scale, axis; // x and y: pixels for each unit at a depth of 1, and where 0 lands
} Projection;

Projection projection_of(const Description *description);
// `by_vertices` goes by every vertex, and not by the mesh's box, for `in_picture`.
Footprint footprint_of(const Projection *projection, const Draw *draw, bool by_vertices);
Footprint footprint_union(const Footprint *a, const Footprint *b);
// The pixels of a picture of this size that it may touch.
Area footprint_area(const Footprint *footprint, Size size);
// Whether no surface in one can have the same depth at a pixel as a surface in the other.
bool footprints_are_apart(const Footprint *a, const Footprint *b);
