// Groups the draws into batches, each of which GL can draw with one instanced call.
#pragma once
#include "render/description.h"
#include "render/gl/vertices.h"

// Draws that share a mesh and a style, and that are all mirrored or all not.
typedef struct {
    Mesh *mesh;
    const Style *style;
    bool mirrored;
    uint32_t first, count; // its range of instances
} Batch;

typedef struct {
    Batch *list;
    size_t count;
    uint32_t *instance_draws; // for each instance, the index of its draw
} Batches;

// Sorts the description's draws, and uploads their instances.
Batches batches_create(const Description *description, Streams *streams);
void batches_free(Batches *batches);
