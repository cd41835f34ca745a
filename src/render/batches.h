#pragma once
#include "render/description.h"
#include "render/gl/vertices.h"

// Draws that share a mesh, a style and a handedness, and so go to GL in one call.
typedef struct {
    Mesh *mesh;
    const Style *style;
    bool mirrored;
    uint32_t first, count; // instances
} Batch;

typedef struct {
    Batch *list;
    size_t count;
    uint32_t *instance_draws; // each instance's place among the draws
} Batches;

// Sorts the description's draws, and uploads their instances.
Batches batches_create(const Description *description, Streams *streams);
void batches_free(Batches *batches);
