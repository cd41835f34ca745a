// A light's grid, which lists the triangles that a ray to that light might meet.
//
// The light's view is a unit square, which is divided into cells. A crowded cell is divided again.
// shadows.glsl finds the cell of a ray, and tests only the triangles that are listed there.
#pragma once
#include "base/buffer.h"
#include "geometry/vector.h"

#include <stdint.h>

// If `count` is 0 or more, the cell lists that many entries. If it is negative, the cell is divided
// into -count by -count smaller cells. Either way they start `first` items after the cell itself.
typedef struct {
    int32_t first, count;
} GridCell;

// A cell's entries run from near to far. light_grid_add takes a triangle's own nearest depth. In
// the finished grid, each entry has the depth of the next entry, so the shader knows when to stop.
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
    float tolerance; // the largest error in the point that the shader looks up
    size_t longest;  // the most entries in one cell, once it is finished
} LightGrid;

// Starts a grid with room for `count` triangles.
LightGrid light_grid_start(size_t count, float tolerance);
// The corners are homogeneous: each lies at (x/z, y/z), and behind the light if z is negative.
void light_grid_add(LightGrid *grid, const Vector corners[3], GridEntry entry);
// Returns the items, of which the first is the whole square, and empties the grid.
Buffer light_grid_finish(LightGrid *grid);
