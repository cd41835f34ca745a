// The pass that blends translucent triangles from back to front.
//
// Whole objects are sorted first, by geometry/depth_order. Objects that overlap so that no order is
// right form a group, and the triangles of a group are sorted together.
#include "render/passes/pass.h"

#include "geometry/depth_order.h"

#include <stdlib.h>
#include <string.h>

// Sorting a group's triangles together takes a draw call at each change of object. So a group with
// more triangles than this, or any group after this many objects, is drawn an object at a time.
enum { MAX_OBJECTS_MERGED = 256, MAX_TRIANGLES_MERGED = 60000 };
// Each splitting plane takes two of the 32 bits in a triangle's `region`.
enum { MAX_PLANES = 16 };

typedef struct {
    Batch batch; // of one instance
    const Draw *draw;
} Object;

typedef struct {
    uint32_t region; // its side of each splitting plane; a lower region is farther
    float depth;
    uint32_t object, triangle;
    Side side;
} Triangle;

static bool is_translucent(const Pipeline *pipeline, const Batch *batch) {
    return pipeline_shows(pipeline, batch, SIDE_FRONT, LAYER_BLENDED) ||
           pipeline_shows(pipeline, batch, SIDE_BACK, LAYER_BLENDED);
}

bool translucent_any(const Pipeline *pipeline) {
    for (size_t i = 0; i < pipeline->batches.count; i++)
        if (is_translucent(pipeline, &pipeline->batches.list[i])) return true;
    return false;
}

static int compare_objects(const void *left, const void *right) {
    const Object *a = left, *b = right;
    return (a->draw > b->draw) - (a->draw < b->draw);
}

// The translucent objects, in the order in which they were recorded. That order settles ties.
static Buffer collect_objects(const Pipeline *pipeline) {
    Buffer objects = {0};
    for (size_t b = 0; b < pipeline->batches.count; b++) {
        const Batch *batch = &pipeline->batches.list[b];
        for (uint32_t i = 0; i < batch->count && is_translucent(pipeline, batch); i++) {
            const uint32_t draw = pipeline->batches.instance_draws[batch->first + i];
            Object object = {*batch, draws_at(pipeline->description->draws, draw)};
            object.batch.first += i;
            object.batch.count = 1;
            *BUFFER_PUSH(objects, Object) = object;
        }
    }
    if (objects.data)
        qsort(objects.data, BUFFER_COUNT(objects, Object), sizeof(Object), compare_objects);
    return objects;
}

static void place_corners(const Object *object, uint32_t triangle, Vector corners[3]) {
    for (size_t i = 0; i < 3; i++)
        corners[i] = transform_point(&object->draw->transform,
                                     mesh_corner(object->batch.mesh, (size_t)3 * triangle + i));
}

static int compare_triangles(const void *left, const void *right) {
    const Triangle *a = left, *b = right;
    if (a->region != b->region) return a->region < b->region ? -1 : 1;
    if (a->depth != b->depth) return a->depth > b->depth ? -1 : 1;
    if (a->object != b->object) return a->object < b->object ? -1 : 1;
    return (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

static void collect_triangles(const Pipeline *pipeline, const Viewer *viewer, const Object *objects,
                              uint32_t number, Buffer *triangles) {
    const Batch *batch = &objects[number].batch;
    for (uint32_t t = 0; t < batch->mesh->triangle_count; t++) {
        Vector p[3];
        place_corners(&objects[number], t, p);
        const Vector centre = vector_scale(vector_add(vector_add(p[0], p[1]), p[2]), 1.0 / 3);
        Side side = SIDE_BOTH;
        if (batch->style->back != batch->style->front || !batch->style->front->double_sided) {
            const Vector normal = triangle_area_vector(p[0], p[1], p[2]);
            const bool away = viewer_side(viewer, normal, vector_dot(normal, centre)) < 0;
            side = away != batch->mirrored ? SIDE_BACK : SIDE_FRONT;
        }
        if (pipeline_shows(pipeline, batch, side, LAYER_BLENDED))
            *BUFFER_PUSH(*triangles, Triangle) =
                (Triangle){0, (float)viewer_depth(viewer, centre), number, t, side};
    }
}

// The plane of a flat object, such as a floor, a window or the surface of water.
typedef struct {
    Vector normal; // towards the eye
    double offset, tolerance;
} Plane;

static bool find_plane(const Object *object, const Viewer *viewer, Plane *plane) {
    Vector p[3];
    place_corners(object, 0, p);
    Vector normal = vector_unit(triangle_area_vector(p[0], p[1], p[2]));
    if (viewer_side(viewer, normal, vector_dot(normal, p[0])) < 0)
        normal = vector_scale(normal, -1);
    *plane =
        (Plane){normal, vector_dot(normal, p[0]), 1e-6 * box_diagonal(draw_bounds(object->draw))};
    for (uint32_t t = 1; t < object->batch.mesh->triangle_count; t++) {
        place_corners(object, t, p);
        for (int i = 0; i < 3; i++)
            if (fabs(vector_dot(normal, p[i]) - plane->offset) > plane->tolerance) return false;
    }
    return vector_length(normal) > 0;
}

// Sorting by centroids fails for a large flat object, so the triangles are first split by its
// plane, as in a BSP tree: those beyond it, those on it, and those before it. If more than a
// quarter cross the plane, the split is undone. Returns whether it was kept.
static bool split_by(const Plane *plane, const Object *objects, Triangle *triangles, size_t count) {
    enum { BEYOND, UPON, BEFORE };
    size_t crossing = 0, off_it = 0;
    for (Triangle *triangle = triangles; triangle < triangles + count; triangle++) {
        Vector p[3];
        place_corners(&objects[triangle->object], triangle->triangle, p);
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < 3; i++) {
            const double height = vector_dot(plane->normal, p[i]) - plane->offset;
            low = fmin(low, height);
            high = fmax(high, height);
        }
        const bool upon = fmax(high, -low) <= plane->tolerance;
        triangle->region = triangle->region << 2 | (upon ? UPON : high > -low ? BEFORE : BEYOND);
        crossing += low < -plane->tolerance && high > plane->tolerance;
        off_it += !upon;
    }
    if (4 * crossing <= off_it) return true;
    for (size_t i = 0; i < count; i++) triangles[i].region >>= 2;
    return false;
}

static bool draw_sorted(Pipeline *pipeline, const Object *objects, const Triangle *triangles,
                        size_t count, Error *error) {
    uint32_t *indices = memory_alloc(count, sizeof(uint32_t[3]));
    for (size_t i = 0; i < count; i++) {
        const Mesh *mesh = pipeline_mesh(&objects[triangles[i].object].batch, triangles[i].side);
        memcpy(indices + 3 * i, mesh->indices + (size_t)3 * triangles[i].triangle,
               sizeof(uint32_t[3]));
    }
    vertices_upload_order(&pipeline->streams, indices, 3 * count);
    free(indices);
    for (size_t first = 0, end = 0; first < count; first = end) {
        const Triangle *lead = &triangles[first];
        while (end < count && triangles[end].object == lead->object &&
               triangles[end].side == lead->side)
            end++;
        if (!pipeline_bind(pipeline, &objects[lead->object].batch, lead->side, LAYER_BLENDED,
                           error))
            return false;
        vertices_bind_order(&pipeline->streams);
        glDrawElements(GL_TRIANGLES, (GLsizei)(3 * (end - first)), GL_UNSIGNED_INT,
                       buffer_offset(first * sizeof(uint32_t[3])));
    }
    return true;
}

static bool draw_together(Pipeline *pipeline, const Viewer *viewer, const Object *objects,
                          const SortedBox *members, uint32_t count, Error *error) {
    Buffer list = {0};
    for (uint32_t i = 0; i < count; i++)
        collect_triangles(pipeline, viewer, objects, members[i].index, &list);
    Triangle *triangles = list.data;
    const size_t found = BUFFER_COUNT(list, Triangle);
    if (!triangles) return true;
    Plane plane;
    for (uint32_t i = 0, planes = 0; count > 1 && i < count && planes < MAX_PLANES; i++)
        planes += find_plane(&objects[members[i].index], viewer, &plane) &&
                  split_by(&plane, objects, triangles, found);
    qsort(triangles, found, sizeof *triangles, compare_triangles);
    const bool drawn = draw_sorted(pipeline, objects, triangles, found, error);
    buffer_free(&list);
    return drawn;
}

static SortedBox *order_objects(const Object *objects, uint32_t count, const Viewer *viewer) {
    OrientedBox *boxes = memory_alloc(count, sizeof *boxes);
    for (uint32_t i = 0; i < count; i++)
        boxes[i] = (OrientedBox){&objects[i].draw->transform, objects[i].batch.mesh->bounds};
    SortedBox *order = depth_order(boxes, count, viewer);
    free(boxes);
    return order;
}

bool translucent_pass(const Pass *pass, Error *error) {
    const Camera *camera = &pass->pipeline->description->camera;
    const Viewer viewer = {camera->eye, camera->forward, camera->up, camera->ortho > 0};
    Buffer list = collect_objects(pass->pipeline);
    const Object *objects = list.data;
    const uint32_t count = (uint32_t)BUFFER_COUNT(list, Object);
    if (!objects) return true;
    SortedBox *order = order_objects(objects, count, &viewer);
    bool drawn = true;
    for (uint32_t first = 0, end = 0, merged = 0; first < count; first = end) {
        size_t triangles = 0;
        for (; end < count && order[end].group == order[first].group; end++)
            triangles += objects[order[end].index].batch.mesh->triangle_count;
        const bool affordable =
            triangles <= MAX_TRIANGLES_MERGED && merged + (end - first) <= MAX_OBJECTS_MERGED;
        const uint32_t step = affordable ? end - first : 1;
        if (step > 1) merged += step;
        for (uint32_t i = first; drawn && i < end; i += step)
            drawn = draw_together(pass->pipeline, &viewer, objects, order + i, step, error);
    }
    free(order);
    buffer_free(&list);
    return drawn;
}
