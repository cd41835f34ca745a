#include "render/pass.h"

void pass_add(Pass *pass, Mesh *mesh, uint32_t style, const Transform *model) {
    Draw *draw = BUFFER_PUSH(pass->draws, Draw);
    *draw = (Draw){mesh_retain(mesh), style, *model};
    draw->transform.origin = transform_point(model, mesh->origin);
    pass->bounds = box_union(pass->bounds, draw_bounds(draw));
    if (style >= pass->style_count) pass->style_count = style + 1;
}

void pass_clear(Pass *pass) {
    for (size_t i = 0; i < pass_count(pass); i++) mesh_release(pass_draw(pass, i)->mesh);
    buffer_free(&pass->draws);
    *pass = EMPTY_PASS;
}

Box pass_projected_bounds(const Pass *pass, size_t first, size_t end, const Transform *view,
                          bool perspective) {
    Box bounds = EMPTY_BOX;
    for (size_t d = first; d < end; d++) {
        const Draw *draw = pass_draw(pass, d);
        const Transform to_view = transform_multiply(view, &draw->transform);
        for (size_t i = 0; i < draw->mesh->vertex_count; i++) {
            const Vector p = transform_point(&to_view, vector_of(draw->mesh->positions + 3 * i));
            if (p.z > 0)
                bounds =
                    box_including(bounds, perspective ? (Vector){p.x / p.z, p.y / p.z, p.z} : p);
        }
    }
    return bounds;
}
