// Builds transforms from Euler angles, and derives those of normals and of bounding boxes.
#include "geometry/transform.h"

typedef struct {
    double sin, cos;
} Angle;

// Quarter turns are exact, so that faces turned by them stay exactly flush.
static Angle angle_of(double degrees) {
    static const Angle quarters[] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};
    if (fabs(degrees) < 1e9) {
        const long turns = (long)(degrees / 90);
        if ((double)turns * 90 == degrees) return quarters[(unsigned long)turns % 4];
    }
    return (Angle){sin(degrees * RADIANS_PER_DEGREE), cos(degrees * RADIANS_PER_DEGREE)};
}

Transform transform_compose(Vector position, Vector degrees, Vector scale) {
    const Angle a = angle_of(degrees.x), b = angle_of(degrees.y), c = angle_of(degrees.z);
    const Vector x = {b.cos * c.cos, b.cos * c.sin, -b.sin};
    const Vector y = {a.sin * b.sin * c.cos - a.cos * c.sin, a.sin * b.sin * c.sin + a.cos * c.cos,
                      a.sin * b.cos};
    const Vector z = {a.cos * b.sin * c.cos + a.sin * c.sin, a.cos * b.sin * c.sin - a.sin * c.cos,
                      a.cos * b.cos};
    return (Transform){vector_scale(x, scale.x), vector_scale(y, scale.y), vector_scale(z, scale.z),
                       position};
}

Transform transform_multiply(const Transform *outer, const Transform *inner) {
    return (Transform){transform_direction(outer, inner->x), transform_direction(outer, inner->y),
                       transform_direction(outer, inner->z), transform_point(outer, inner->origin)};
}

Transform transform_for_normals(const Transform *transform) {
    const Vector x = vector_cross(transform->y, transform->z);
    const Vector y = vector_cross(transform->z, transform->x);
    const Vector z = vector_cross(transform->x, transform->y);
    // The cofactor matrix is normalised, so that single precision holds it at any scale.
    const double size = sqrt(vector_dot(x, x) + vector_dot(y, y) + vector_dot(z, z));
    const double factor = size > 0 ? (transform_determinant(transform) < 0 ? -1 : 1) / size : 0;
    return (Transform){
        .x = vector_scale(x, factor), .y = vector_scale(y, factor), .z = vector_scale(z, factor)};
}

static Vector absolute(Vector v) {
    return (Vector){fabs(v.x), fabs(v.y), fabs(v.z)};
}

Box transform_box(const Transform *transform, Box box) {
    const Transform spread = {
        .x = absolute(transform->x), .y = absolute(transform->y), .z = absolute(transform->z)};
    const Vector centre = transform_point(transform, box_centre(box));
    const Vector reach =
        transform_direction(&spread, vector_scale(vector_sub(box.high, box.low), 0.5));
    return (Box){vector_sub(centre, reach), vector_add(centre, reach)};
}
