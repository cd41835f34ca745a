#pragma once
#include "base/buffer.h"
#include "geometry/mesh.h"
#include "geometry/transform.h"

typedef struct {
    Mesh *mesh;
    uint32_t style;
    Transform transform; // from the mesh's stored positions to the world
} Draw;

// A recorded list of draw calls. It needs no GL, and can be drawn many times in different styles.
typedef struct {
    Buffer draws;
    Box bounds;
    uint32_t style_count;
} Pass;

#define EMPTY_PASS ((Pass){.bounds = EMPTY_BOX})

void pass_add(Pass *pass, Mesh *mesh, uint32_t style, const Transform *model);
void pass_clear(Pass *pass);

static inline size_t pass_count(const Pass *pass) {
    return BUFFER_COUNT(pass->draws, Draw);
}

static inline const Draw *pass_draw(const Pass *pass, size_t index) {
    return (const Draw *)pass->draws.data + index;
}

static inline Box draw_bounds(const Draw *draw) {
    return transform_box(&draw->transform, draw->mesh->bounds);
}

// The bounds of a range of draws after `view`, with x and y divided by z if `perspective`. Points
// behind the eye are left out.
Box pass_projected_bounds(const Pass *pass, size_t first, size_t end, const Transform *view,
                          bool perspective);
