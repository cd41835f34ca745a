#pragma once
#include "geometry/transform.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Puts boxes in an order in which none is drawn before another that it could hide.

typedef struct {
    Vector eye, forward, up;
    bool parallel; // an orthographic view
} Gaze;

typedef struct {
    const Transform *transform;
    Box box; // before the transform
} Solid;

typedef struct {
    uint32_t solid;
    // Neighbours share a group if no order suits them: they cut into each other, or hide each other
    // in a ring. Those are ordered by their centres.
    uint32_t group;
} Placing;

// Returns a new array of `count` placings, the farthest first.
Placing *depth_order(const Solid *solids, uint32_t count, const Gaze *gaze);

// Above 0 if the eye is on the side of the plane that its normal points to.
static inline double gaze_side(const Gaze *gaze, Vector normal, double offset) {
    return gaze->parallel ? -vector_dot(normal, gaze->forward)
                          : vector_dot(normal, gaze->eye) - offset;
}

static inline double gaze_depth(const Gaze *gaze, Vector point) {
    return vector_dot(vector_sub(point, gaze->eye), gaze->forward);
}
