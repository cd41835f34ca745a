#pragma once
#include "render/shadows/casters.h"

// The casters as one light sees them.

// A light with a position looks out through the faces of a cube; a directional one has the first.
enum { FACES = 6 };

// All zero is one that sees nothing.
typedef struct {
    Buffer key;            // all that decided the grids, but for the casters
    Buffer grids[FACES];   // of GridItem
    size_t longest[FACES]; // the max_texels entries in one cell
    Texel window;          // where a directional light's grid lies
} LightView;

// Brings each light's view up to date, and returns whether any changed. They stand in the order of
// `slots`. A view is kept while its light holds still, so free them all when the casters change.
bool light_views_update(LightView *views, const Casters *casters, const Description *description,
                        const int *slots);
void light_view_free(LightView *view);
