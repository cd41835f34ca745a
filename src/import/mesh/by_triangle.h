// Applies what a file gives for each triangle, a colour or a group, to a finished mesh.
#pragma once
#include "geometry/mesh.h"

// Returns a copy in which triangle t has the colour at `colors + 3 * choices[t]`, and releases the
// mesh. The colours may be anything, NaN included.
Mesh *mesh_colored_by_triangle(Mesh *mesh, const double *colors, const uint32_t *choices);

// A new array with a mesh for each group, or NULL for a group that has no triangles. Triangle t
// goes to `groups[t]`. The normals are copied, so no seam shows between the groups.
Mesh **mesh_divided(const Mesh *mesh, const uint32_t *groups, uint32_t group_count);
