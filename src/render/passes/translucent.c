#include "render/passes/pass.h"

#include <stdlib.h>
#include <string.h>

// Objects whose bounds overlap have their triangles sorted together, which takes a draw call at
// each change of object. Past these sizes they are ordered by their centres.
enum { MOST_OBJECTS_MERGED = 256, MOST_TRIANGLES_MERGED = 60000 };

typedef struct {
    Batch batch; // of one instance
    const Draw *draw;
    Box bounds;
    double depth;
    uint32_t group;
} Object;

typedef struct {
    float depth;
    uint32_t object, triangle;
    Side side;
} Triangle;

static bool is_translucent(const Painter *painter, const Batch *batch) {
    return painter_shows(painter, batch, SIDE_FRONT, LAYER_BLENDED) ||
           painter_shows(painter, batch, SIDE_BACK, LAYER_BLENDED);
}

bool translucent_any(const Painter *painter) {
    for (size_t i = 0; i < painter->batches.count; i++)
        if (is_translucent(painter, &painter->batches.list[i])) return true;
    return false;
}

static double depth_of(const Camera *camera, Vector point) {
    return vector_dot(vector_sub(point, camera->eye), camera->forward);
}

static Buffer collect_objects(const Pass *pass) {
    const Painter *painter = pass->painter;
    Buffer objects = {0};
    for (size_t b = 0; b < painter->batches.count; b++) {
        const Batch *batch = &painter->batches.list[b];
        for (uint32_t i = 0; i < batch->count && is_translucent(painter, batch); i++) {
            Object object = {.batch = *batch,
                             .group = painter->batches.instance_draws[batch->first + i]};
            object.batch.first += i;
            object.batch.count = 1;
            object.draw = draws_at(painter->description->draws, object.group);
            object.bounds = draw_bounds(object.draw);
            object.depth = depth_of(pass->camera, box_centre(object.bounds));
            *BUFFER_PUSH(objects, Object) = object;
        }
    }
    return objects;
}

static bool overlap(Box a, Box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y &&
           b.low.y <= a.high.y && a.low.z <= b.high.z && b.low.z <= a.high.z;
}

static void merge_groups(Object *objects, size_t count, const Object kept, const Object merged) {
    size_t triangles = 0;
    for (size_t i = 0; i < count; i++)
        if (objects[i].group == kept.group || objects[i].group == merged.group)
            triangles += objects[i].batch.mesh->triangle_count;
    for (size_t i = 0; triangles <= MOST_TRIANGLES_MERGED && i < count; i++) {
        if (objects[i].group != kept.group && objects[i].group != merged.group) continue;
        objects[i].group = kept.group;
        objects[i].depth = (kept.depth + merged.depth) / 2;
    }
}

static int compare_objects(const void *left, const void *right) {
    const Object *a = left, *b = right;
    if (a->depth != b->depth) return a->depth > b->depth ? -1 : 1;
    if (a->group != b->group) return a->group < b->group ? -1 : 1;
    return (a->draw > b->draw) - (a->draw < b->draw);
}

static int compare_triangles(const void *left, const void *right) {
    const Triangle *a = left, *b = right;
    if (a->depth != b->depth) return a->depth > b->depth ? -1 : 1;
    if (a->object != b->object) return a->object < b->object ? -1 : 1;
    return (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

static void collect_triangles(const Pass *pass, const Object *object, uint32_t number,
                              Buffer *triangles) {
    const Camera *camera = pass->camera;
    const Batch *batch = &object->batch;
    for (uint32_t t = 0; t < batch->mesh->triangle_count; t++) {
        Vector p[3];
        for (size_t i = 0; i < 3; i++)
            p[i] = transform_point(&object->draw->transform,
                                   mesh_corner(batch->mesh, (size_t)3 * t + i));
        const Vector centre = vector_scale(vector_add(vector_add(p[0], p[1]), p[2]), 1.0 / 3);
        Side side = SIDE_BOTH;
        if (batch->style->back != batch->style->front) {
            const Vector gaze =
                camera->ortho > 0 ? camera->forward : vector_sub(centre, camera->eye);
            const bool away = vector_dot(triangle_area_vector(p[0], p[1], p[2]), gaze) > 0;
            side = away != batch->mirrored ? SIDE_BACK : SIDE_FRONT;
        }
        if (painter_shows(pass->painter, batch, side, LAYER_BLENDED))
            *BUFFER_PUSH(*triangles, Triangle) =
                (Triangle){(float)depth_of(camera, centre), number, t, side};
    }
}

static bool draw_sorted(Painter *painter, const Object *objects, const Triangle *triangles,
                        size_t count, Error *error) {
    uint32_t *indices = memory_alloc(count, sizeof(uint32_t[3]));
    for (size_t i = 0; i < count; i++) {
        const Mesh *mesh = painter_mesh(&objects[triangles[i].object].batch, triangles[i].side);
        memcpy(indices + 3 * i, mesh->indices + (size_t)3 * triangles[i].triangle,
               sizeof(uint32_t[3]));
    }
    vertices_upload_order(&painter->streams, indices, 3 * count);
    free(indices);
    for (size_t first = 0, end = 0; first < count; first = end) {
        const Triangle *lead = &triangles[first];
        while (end < count && triangles[end].object == lead->object &&
               triangles[end].side == lead->side)
            end++;
        if (!painter_bind(painter, &objects[lead->object].batch, lead->side, LAYER_BLENDED, error))
            return false;
        vertices_bind_order(&painter->streams);
        glDrawElements(GL_TRIANGLES, (GLsizei)(3 * (end - first)), GL_UNSIGNED_INT,
                       buffer_offset(first * sizeof(uint32_t[3])));
    }
    return true;
}

bool translucent_pass(const Pass *pass, Error *error) {
    Buffer list = collect_objects(pass), triangles = {0};
    Object *objects = list.data;
    const size_t count = BUFFER_COUNT(list, Object);
    if (!objects) return true;
    for (size_t i = 0; count <= MOST_OBJECTS_MERGED && i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (objects[i].group != objects[j].group &&
                overlap(objects[i].bounds, objects[j].bounds))
                merge_groups(objects, count, objects[j], objects[i]);
    qsort(objects, count, sizeof *objects, compare_objects);

    bool drawn = true;
    for (uint32_t i = 0; drawn && i < count; i++) {
        collect_triangles(pass, &objects[i], i, &triangles);
        const size_t found = BUFFER_COUNT(triangles, Triangle);
        if (!found || (i + 1 < count && objects[i + 1].group == objects[i].group)) continue;
        qsort(triangles.data, found, sizeof(Triangle), compare_triangles);
        drawn = draw_sorted(pass->painter, objects, triangles.data, found, error);
        triangles.size = 0;
    }
    buffer_free(&list);
    buffer_free(&triangles);
    return drawn;
}
