// Sorts boxes from back to front, so that no box is drawn before another that it could hide.
#pragma once
#include "geometry/transform.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    Vector eye, forward, up;
    bool parallel; // an orthographic view
} Viewer;

typedef struct {
    const Transform *transform;
    Box box; // before the transform
} OrientedBox;

typedef struct {
    uint32_t index;
    // Boxes share a group if no order is right for them: they cut into each other, or hide each
    // other in a cycle. Within a group they are ordered by their centres.
    uint32_t group;
} SortedBox;

// Returns a new array of `count` boxes, the farthest first.
SortedBox *depth_order(const OrientedBox *boxes, uint32_t count, const Viewer *viewer);

// Above 0 if the eye is on the side of the plane that its normal points to.
static inline double viewer_side(const Viewer *viewer, Vector normal, double offset) {
    return viewer->parallel ? -vector_dot(normal, viewer->forward)
                            : vector_dot(normal, viewer->eye) - offset;
}

static inline double viewer_depth(const Viewer *viewer, Vector point) {
    return vector_dot(vector_sub(point, viewer->eye), viewer->forward);
}
