// Breaks marks into strokes, and sorts the strokes for blending.
#include "render/strokes.h"

#include "render/output.h"

#include <stdlib.h>

typedef struct {
    const Description *description;
    Buffer list;
} Strokes;

static Stroke *add(Strokes *strokes, const Mark *mark, MarkKind kind, Vector from, Vector to) {
    const Camera *camera = &strokes->description->camera;
    const size_t order = BUFFER_COUNT(strokes->list, Stroke);
    Stroke *stroke = BUFFER_PUSH(strokes->list, Stroke);
    const Vector middle = vector_scale(vector_add(from, to), 0.5);
    *stroke = (Stroke){.mark = mark, .depth = vector_dot(middle, camera->forward), .order = order};
    vector_store(vector_sub(from, camera->eye), stroke->from);
    vector_store(vector_sub(to, camera->eye), stroke->to);
    output_invert(&strokes->description->options, mark->color, stroke->paint);
    stroke->from[3] = (float)kind;
    stroke->paint[3] = (float)mark->width;
    return stroke;
}

static void add_line(Strokes *strokes, const Mark *mark) {
    const Vector *points = mark->points;
    for (size_t i = 0; i + 1 < mark->point_count; i++) {
        Stroke *stroke = add(strokes, mark, MARK_LINE, points[i], points[i + 1]);
        stroke->to[3] = i + 2 < mark->point_count ? 1.0F : 0.0F;
        if (i == 0) continue;
        vector_store(vector_sub(points[i - 1], strokes->description->camera.eye), stroke->before);
        stroke->before[3] = 1;
    }
}

static void add_normals(Strokes *strokes, const Mark *mark, const Draw *draw) {
    const Mesh *mesh = draw->mesh;
    const Transform turn = transform_for_normals(&draw->transform);
    const bool faces = mark->kind == MARK_FACE_NORMALS;
    for (size_t i = 0; i < (faces ? mesh->triangle_count : mesh->vertex_count); i++) {
        Vector foot, normal;
        if (faces) {
            const Vector a = mesh_corner(mesh, 3 * i), b = mesh_corner(mesh, 3 * i + 1),
                         c = mesh_corner(mesh, 3 * i + 2);
            foot = vector_scale(vector_add(vector_add(a, b), c), 1.0 / 3);
            normal = triangle_area_vector(a, b, c);
        } else {
            foot = vector_of(mesh->positions + 3 * i);
            normal = vector_of(mesh->normals + 3 * i);
        }
        foot = transform_point(&draw->transform, foot);
        normal = vector_unit(transform_direction(&turn, normal));
        if (vector_length(normal) > 0)
            add(strokes, mark, MARK_ARROW, foot,
                vector_add(foot, vector_scale(normal, mark->length)));
    }
}

// Marks with `on_top` go last. Within those and within the rest, text goes after lines, and then
// the order is from back to front.
static int compare_strokes(const void *left, const void *right) {
    const Stroke *a = left, *b = right;
    if (a->mark->on_top != b->mark->on_top) return a->mark->on_top ? 1 : -1;
    if (!a->mark->letters != !b->mark->letters) return a->mark->letters ? 1 : -1;
    if (a->depth != b->depth) return a->depth < b->depth ? 1 : -1;
    return a->order > b->order ? 1 : -1;
}

Buffer strokes_create(const Description *description) {
    Strokes strokes = {.description = description};
    for (size_t i = 0; i < description->mark_count; i++) {
        const Mark *mark = &description->marks[i];
        if (mark->kind == MARK_LINE)
            add_line(&strokes, mark);
        else if (mark->kind == MARK_FACE_NORMALS || mark->kind == MARK_VERTEX_NORMALS)
            add_normals(&strokes, mark, draws_at(description->draws, (size_t)mark->draw));
        else if (mark->point_count > 0)
            add(&strokes, mark, mark->kind, mark->points[0], mark->points[mark->point_count - 1]);
    }
    if (strokes.list.size)
        qsort(strokes.list.data, BUFFER_COUNT(strokes.list, Stroke), sizeof(Stroke),
              compare_strokes);
    return strokes.list;
}
