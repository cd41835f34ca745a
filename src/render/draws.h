// A recorded list of draws. It needs no GL, and can be drawn many times in different styles.
#pragma once
#include "base/buffer.h"
#include "geometry/mesh.h"
#include "geometry/transform.h"

typedef struct {
    Mesh *mesh;
    uint32_t style;      // an index into the description's styles
    Transform transform; // from the mesh's stored positions to the world
} Draw;

typedef struct {
    Buffer list; // of Draw
    Box bounds;  // in the world
    uint32_t style_count;
} Draws;

#define NO_DRAWS ((Draws){.bounds = EMPTY_BOX})

void draws_add(Draws *draws, Mesh *mesh, uint32_t style, const Transform *model);
void draws_clear(Draws *draws);

static inline size_t draws_count(const Draws *draws) {
    return BUFFER_COUNT(draws->list, Draw);
}

static inline const Draw *draws_at(const Draws *draws, size_t index) {
    return (const Draw *)draws->list.data + index;
}

static inline Box draw_bounds(const Draw *draw) {
    return transform_box(&draw->transform, draw->mesh->bounds);
}

// The bounds of a range of draws after `to_camera`, with x and y divided by z if `perspective`.
// Points behind the eye are left out.
Box draws_projected_bounds(const Draws *draws, size_t first, size_t end, const Transform *to_camera,
                           bool perspective);
