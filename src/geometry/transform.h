// Affine transforms in double precision.
#pragma once
#include "geometry/vector.h"

// An affine map, as the images of the three axes and of the origin.
typedef struct {
    Vector x, y, z, origin;
} Transform;

#define IDENTITY_TRANSFORM ((Transform){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}})

// Scales, then rotates about X, Y and Z in that order, then moves.
Transform transform_compose(Vector position, Vector degrees, Vector scale);
// `inner` first, then `outer`.
Transform transform_multiply(const Transform *outer, const Transform *inner);
// A multiple of the inverse transpose, which is still defined where a zero scale leaves no inverse.
Transform transform_for_normals(const Transform *transform);
Box transform_box(const Transform *transform, Box box);

static inline Vector transform_direction(const Transform *t, Vector v) {
    return vector_add(vector_add(vector_scale(t->x, v.x), vector_scale(t->y, v.y)),
                      vector_scale(t->z, v.z));
}

static inline Vector transform_point(const Transform *t, Vector point) {
    return vector_add(transform_direction(t, point), t->origin);
}

static inline double transform_determinant(const Transform *t) {
    return vector_dot(t->x, vector_cross(t->y, t->z));
}
