#pragma once
#include "render/shadows/casters.h"

// The casters as one light sees them.

// A light with a position looks out through the faces of a cube; a directional one has the first.
enum { FACES = 6 };

// All zero is one that sees nothing.
typedef struct {
    Buffer print;          // all that decided the grids, but for the casters
    Buffer grids[FACES];   // of GridItem
    size_t longest[FACES]; // the most entries in one cell
    Texel window;          // where a directional light's grid lies
} Sight;

// Brings each light's sight up to date, and returns whether any changed. They stand in the order of
// `slots`. A sight is kept while its light holds still, so free them all when the casters change.
bool sights_update(Sight *sights, const Casters *casters, const Description *description,
                   const int *slots);
void sight_free(Sight *sight);
