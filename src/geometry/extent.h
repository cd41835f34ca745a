// Finds a model's extent without its outliers, the few far triangles that would spoil the framing.
#pragma once
#include "geometry/mesh.h"

// Finds a box that is far smaller than the meshes' own, yet holds all but a hundredth of their
// area. Returns how many triangles it leaves out, or 0 if there is no such box.
size_t extent_without_strays(const Mesh *const *meshes, size_t count, Box *box);
