// Finds the side on which a model is open, even if some of its faces are reversed.
#pragma once
#include "geometry/mesh.h"

#include <stddef.h>

// The sum of the triangles' area-weighted normals, as if each connected surface were wound
// throughout as most of its area is. That is zero for a solid. A surface may span several meshes,
// which together are within the limits of one mesh.
Vector facing_when_oriented(const Mesh *const *meshes, size_t count);
