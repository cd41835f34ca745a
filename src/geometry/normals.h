// Computes smooth vertex normals, keeping creases and the borders of smoothing groups sharp.
#pragma once
#include "base/buffer.h"
#include "geometry/mesh.h"

typedef enum { WEIGHT_BY_ANGLE, WEIGHT_BY_AREA, WEIGHT_UNIFORMLY } NormalWeighting;

// Smoothing groups. In any other group, edges between shared vertices are smooth at every angle.
#define GROUP_FLAT 0U
#define GROUP_BY_CREASE UINT32_MAX

typedef struct {
    NormalWeighting weighting;
    double crease; // degrees; sharper edges stay sharp
    bool weld;     // vertices at one place count as one, so that seams do not show
} Smoothing;

typedef struct {
    const float *positions;
    const uint32_t *indices;
    const uint32_t *groups; // one a triangle, or NULL for GROUP_BY_CREASE throughout
    uint32_t vertex_count, triangle_count;
} Surface;

// Appends unit normals (three floats each) to `normals`, and returns a new array that holds each
// corner's place in that buffer.
uint32_t *normals_compute(const Surface *surface, Smoothing smoothing, Buffer *normals);

Mesh *mesh_with_normals(const Mesh *mesh, Smoothing smoothing);
