// Tests a mesh for self-intersection.
#pragma once
#include "geometry/mesh.h"

// Whether two triangles of one connected piece may cut or touch each other, other than at corners
// that they share. `corners` are the mesh's indices after welding, and `pieces` has the piece of
// each triangle. It also returns true if finding out would take too long.
bool mesh_may_cross_itself(const Mesh *mesh, const uint32_t *corners, const uint32_t *pieces);
