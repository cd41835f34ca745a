#pragma once
#include "geometry/mesh.h"

// Whether two triangles of one piece may cut or touch each other, other than at corners that they
// share. `corners` are the mesh's indices after welding, and `pieces` has a number for each
// triangle. It also says yes where finding out would take too long.
bool mesh_may_cross_itself(const Mesh *mesh, const uint32_t *corners, const uint32_t *pieces);
