// The casters as one light sees them: a grid of triangles for each face of a cube round the light.
#pragma once
#include "render/shadows/backdrops.h"

// A directional or a very far light has no cube. It has only the first grid, on a plane.
enum { FACES = 6 };

// All zero is a light that no triangle hides.
typedef struct {
    Buffer key;            // the grids' inputs, apart from the casters
    Buffer grids[FACES];   // of GridItem
    size_t longest[FACES]; // the most entries in one cell
    // The shader gets these two. For a cube, the first is the light's position, relative to the
    // anchor. For a plane, it is the x and y of the grid's corner, and 1 over the grid's width.
    Texel grid_frame;
    Texel far_light; // for a plane, the unit vector to the light, and 1 over its distance; else 0
} LightView;

// Rebuilds the view of each light that has moved, and returns whether any view changed. Light i has
// views[slots[i]]. The caller must free all the views when the casters change.
bool light_views_update(LightView *views, const Casters *casters, const Backdrops *backdrops,
                        const Description *description, const int *slots);
void light_view_free(LightView *view);
