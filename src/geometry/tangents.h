// Computes the tangents that normal maps and anisotropic highlights need.
#pragma once
#include "geometry/mesh.h"

// The same triangles in the same order, with tangents along U, and vertices split where mirrored
// UVs meet. The mesh must have UVs. The mesh caches the result and owns it. A mesh that has
// tangents already is its own result.
Mesh *mesh_with_tangents(Mesh *mesh);
