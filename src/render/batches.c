// Sorts draws into batches, and works out the matrices of each instance.
#include "render/batches.h"

#include <stdlib.h>

static Transform for_normals(const Transform *model, NormalMatrix matrix) {
    if (matrix == BY_INVERSE_TRANSPOSE) return transform_for_normals(model);
    return matrix == BY_MODEL ? *model : IDENTITY_TRANSFORM;
}

static Instance instance_of(const Draw *draw, const Description *description) {
    const Transform *t = &draw->transform,
                    normals = for_normals(t, description->options.normal_matrix);
    const Vector origin = vector_sub(t->origin, description->camera.eye);
    Instance instance = {{{(float)t->x.x, (float)t->y.x, (float)t->z.x, (float)origin.x},
                          {(float)t->x.y, (float)t->y.y, (float)t->z.y, (float)origin.y},
                          {(float)t->x.z, (float)t->y.z, (float)t->z.z, (float)origin.z}},
                         {{0}}};
    vector_store(normals.x, instance.normal_columns[0]);
    vector_store(normals.y, instance.normal_columns[1]);
    vector_store(normals.z, instance.normal_columns[2]);
    return instance;
}

// Fills `batches`, with the count of each. Returns a new array that has the batch of each draw.
static uint32_t *sort_into_batches(const Description *description, Buffer *batches) {
    uint32_t *draw_batches = memory_alloc(draws_count(description->draws), sizeof *draw_batches);
    Intern keys = {0};
    for (size_t i = 0; i < draws_count(description->draws); i++) {
        const Draw *draw = draws_at(description->draws, i);
        const bool mirrored = transform_determinant(&draw->transform) < 0;
        const uint64_t key[2] = {(uintptr_t)draw->mesh, (uint64_t)draw->style << 1 | mirrored};
        draw_batches[i] = intern_add(&keys, key, sizeof key);
        if (draw_batches[i] == BUFFER_COUNT(*batches, Batch))
            *BUFFER_PUSH(*batches, Batch) = (Batch){.mesh = draw->mesh,
                                                    .style = &description->styles[draw->style],
                                                    .mirrored = mirrored};
        ((Batch *)batches->data)[draw_batches[i]].count++;
    }
    intern_free(&keys);
    return draw_batches;
}

Batches batches_create(const Description *description, Streams *streams) {
    const size_t count = draws_count(description->draws);
    Buffer list = {0};
    buffer_reserve(&list, sizeof(Batch));
    uint32_t *draw_batches = sort_into_batches(description, &list);
    const Batches batches = {list.data, BUFFER_COUNT(list, Batch),
                             memory_alloc(count, sizeof(uint32_t))};
    for (uint32_t i = 0, first = 0; i < batches.count; i++) {
        batches.list[i].first = first;
        first += batches.list[i].count;
        batches.list[i].count = 0;
    }
    Instance *instances = memory_alloc(count, sizeof *instances);
    for (uint32_t i = 0; i < count; i++) {
        Batch *batch = &batches.list[draw_batches[i]];
        const uint32_t instance = batch->first + batch->count++;
        instances[instance] = instance_of(draws_at(description->draws, i), description);
        batches.instance_draws[instance] = i;
    }
    vertices_upload_instances(streams, instances, count);
    free(instances);
    free(draw_batches);
    return batches;
}

void batches_free(Batches *batches) {
    free(batches->list);
    free(batches->instance_draws);
    *batches = (Batches){0};
}
