// Backdrops: triangles that have the whole scene on one side of their plane, as a floor does.
//
// If a light and the eye are both on the scene's side, a backdrop cannot shadow anything that is
// seen. Leaving it out of that light's grid saves most pixels a test.
#pragma once
#include "render/shadows/casters.h"

// All zero is an empty set. Free it when the casters change.
typedef struct {
    bool searched;
    Box scene;   // the bounds that they were found for
    Buffer list; // private
} Backdrops;

// Searches the casters, unless that has been done for the same bounds.
void backdrops_update(Backdrops *backdrops, const Casters *casters, Box scene);
// Returns the first texels, as a sorted list of uint32_t, of the backdrops that a light's grid may
// leave out. `source` is the light's position relative to the anchor, or if `distant` the way
// towards it.
Buffer backdrops_to_skip(const Backdrops *backdrops, const Casters *casters, const Camera *camera,
                         Vector source, bool distant);
void backdrops_free(Backdrops *backdrops);
