#pragma once
#include "render/description.h"
#include "render/gl/target.h"

// Where a camera sees draws. Every bound errs on the large side, by more than the GPU's rounding.
typedef struct {
    Box in_world;
    Box in_view;    // rightwards, downwards and ahead of the eye
    Box in_picture; // x and y in pixels; endless if `cut`
    bool cut;       // it reaches the near plane
} Sight;

#define NO_SIGHT ((Sight){EMPTY_BOX, EMPTY_BOX, EMPTY_BOX, false})

// A description's camera, made ready for many draws.
typedef struct {
    const Camera *camera;
    Transform turn;    // from the world's axes to the view's
    Vector zoom, axis; // x and y: pixels for each unit at a depth of 1, and where 0 lands
} Lens;

Lens lens_of(const Description *description);
// `closely` goes by every vertex, and not by the mesh's box, for `in_picture`.
Sight sight_of(const Lens *lens, const Draw *draw, bool closely);
Sight sight_union(const Sight *a, const Sight *b);
// The pixels of a picture of this size that it may touch.
Area sight_area(const Sight *sight, Size size);
// Whether no surface in one can have the same depth at a pixel as a surface in the other.
bool sights_are_apart(const Sight *a, const Sight *b);
