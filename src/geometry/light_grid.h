#pragma once
#include "base/buffer.h"
#include "geometry/vector.h"

#include <stdint.h>

// Which triangles a ray to a light might meet: the unit square of the light's view, subdivide into
// cells, and crowded cells subdivide again. shadows.glsl walks it.

// A cell has `count` entries, or if that is negative, -count by -count smaller cells. They start
// `first` items after the cell itself.
typedef struct {
    int32_t first, count;
} GridCell;

// Those of a cell run from near to far. Once listed, each has the depth of the one after it, which
// tells whether to go on.
typedef struct {
    int32_t triangle;
    float nearest;
} GridEntry;

typedef union {
    GridCell cell;
    GridEntry entry;
} GridItem;

typedef struct {
    Buffer triangles, entries;
    float tolerance; // how far off a place in the square may be when it is looked up
    size_t longest;  // the most entries in one cell, once it is finished
} LightGrid;

// With room for `count` triangles.
LightGrid light_grid_start(size_t count, float tolerance);
// The corners are homogeneous: each lies at (x/z, y/z), and behind the light if z is negative.
void light_grid_add(LightGrid *grid, const Vector corners[3], GridEntry entry);
// Returns the items, of which the first is the whole square, and empties the grid.
Buffer light_grid_finish(LightGrid *grid);
