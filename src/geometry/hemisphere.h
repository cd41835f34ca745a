// A quadrature over the hemisphere, for integrating a reflection model.
#pragma once
#include "geometry/vector.h"

enum { HEMISPHERE_SIDE = 256, HEMISPHERE_CELLS = HEMISPHERE_SIDE * HEMISPHERE_SIDE };

typedef struct {
    Vector direction;
    double solid_angle;
} HemisphereCell;

// Cells that tile the directions above the XY plane. They crowd about the mirror image of
// `view`, which lies in the XZ plane, so that a sum over them resolves the narrowest highlight.
void hemisphere_cells(Vector view, HemisphereCell cells[HEMISPHERE_CELLS]);
