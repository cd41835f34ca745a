// Adds to a list of draws, and measures it.
#include "render/draws.h"

void draws_add(Draws *draws, Mesh *mesh, uint32_t style, const Transform *model) {
    Draw *draw = BUFFER_PUSH(draws->list, Draw);
    *draw = (Draw){mesh_retain(mesh), style, *model};
    draw->transform.origin = transform_point(model, mesh->origin);
    draws->bounds = box_union(draws->bounds, draw_bounds(draw));
    if (style >= draws->style_count) draws->style_count = style + 1;
}

void draws_clear(Draws *draws) {
    for (size_t i = 0; i < draws_count(draws); i++) mesh_release(draws_at(draws, i)->mesh);
    buffer_free(&draws->list);
    *draws = NO_DRAWS;
}

Box draws_projected_bounds(const Draws *draws, size_t first, size_t end, const Transform *to_camera,
                           bool perspective) {
    Box bounds = EMPTY_BOX;
    for (size_t d = first; d < end; d++) {
        const Draw *draw = draws_at(draws, d);
        const Transform placed = transform_multiply(to_camera, &draw->transform);
        for (size_t i = 0; i < draw->mesh->vertex_count; i++) {
            const Vector p = transform_point(&placed, vector_of(draw->mesh->positions + 3 * i));
            if (p.z > 0)
                bounds =
                    box_including(bounds, perspective ? (Vector){p.x / p.z, p.y / p.z, p.z} : p);
        }
    }
    return bounds;
}
