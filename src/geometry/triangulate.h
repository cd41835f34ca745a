// Cuts a polygon into triangles.
#pragma once
#include "base/buffer.h"
#include "geometry/vector.h"

#include <stdbool.h>
#include <stdint.h>

enum { POLYGON_MAX_CORNERS = 1000000 };

// Appends triangles that fill the polygon, as triples of uint32_t indices into `points`, wound as
// the polygon is. It may be concave and repeat corners. Fails, in time proportional to `count`,
// only on a large polygon that crosses itself all over.
bool triangulate(const Vector *points, uint32_t count, Buffer *triangles);
