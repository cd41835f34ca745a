// Vectors and boxes in double precision, for what cglm's floats cannot hold: world positions, areas
// and angles.
#pragma once
#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y, z;
} Vector;

#define RADIANS_PER_DEGREE (3.14159265358979323846 / 180)

static inline Vector vector_of(const float *xyz) {
    return (Vector){xyz[0], xyz[1], xyz[2]};
}

static inline void vector_store(Vector v, float *xyz) {
    xyz[0] = (float)v.x;
    xyz[1] = (float)v.y;
    xyz[2] = (float)v.z;
}

static inline Vector vector_add(Vector a, Vector b) {
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vector vector_sub(Vector a, Vector b) {
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vector vector_scale(Vector v, double factor) {
    return (Vector){v.x * factor, v.y * factor, v.z * factor};
}

static inline bool vectors_equal(Vector a, Vector b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline double vector_dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector vector_cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vector_length(Vector v) {
    return sqrt(vector_dot(v, v));
}

static inline double vector_l1_norm(Vector v) {
    return fabs(v.x) + fabs(v.y) + fabs(v.z);
}

// A zero vector stays zero.
static inline Vector vector_unit(Vector v) {
    const double length = vector_length(v);
    return length > 0 ? vector_scale(v, 1 / length) : v;
}

// Along the triangle's normal, and twice its area long.
static inline Vector triangle_area_vector(Vector a, Vector b, Vector c) {
    return vector_cross(vector_sub(b, a), vector_sub(c, a));
}

typedef struct {
    Vector low, high;
} Box;

#define EMPTY_BOX ((Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline Box box_union(Box a, Box b) {
    return (Box){{a.low.x < b.low.x ? a.low.x : b.low.x, a.low.y < b.low.y ? a.low.y : b.low.y,
                  a.low.z < b.low.z ? a.low.z : b.low.z},
                 {a.high.x > b.high.x ? a.high.x : b.high.x,
                  a.high.y > b.high.y ? a.high.y : b.high.y,
                  a.high.z > b.high.z ? a.high.z : b.high.z}};
}

static inline Box box_including(Box box, Vector point) {
    return box_union(box, (Box){point, point});
}

// Boxes that only touch meet too, and so does one with a NaN in it.
static inline bool boxes_meet(const Box *a, const Box *b) {
    return !(a->low.x > b->high.x || a->low.y > b->high.y || a->low.z > b->high.z ||
             b->low.x > a->high.x || b->low.y > a->high.y || b->low.z > a->high.z);
}

static inline Box box_grown(Box box, double margin) {
    const Vector all_round = {margin, margin, margin};
    return (Box){vector_sub(box.low, all_round), vector_add(box.high, all_round)};
}

static inline double box_diagonal(Box box) {
    return vector_length(vector_sub(box.high, box.low));
}

static inline Vector box_centre(Box box) {
    return vector_scale(vector_add(box.low, box.high), 0.5);
}
