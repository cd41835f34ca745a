// Tells whether a mesh's back faces can be seen from outside it.
#pragma once
#include "geometry/mesh.h"

// Whether every ray from outside is sure to meet a front face first. Being closed is not enough: a
// piece may be inside out, or pass through itself and come out so. The answer is kept in the mesh.
bool mesh_hides_its_backs(Mesh *mesh);
