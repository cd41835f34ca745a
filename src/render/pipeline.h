// The pipeline: sets the GL state to draw the batches of one description. The passes say which
// batches to draw, and into what target.
#pragma once
#include "render/draw_order.h"
#include "render/variant.h"

typedef enum { SIDE_FRONT, SIDE_BACK, SIDE_BOTH } Side;

typedef struct {
    // These are kept from picture to picture.
    const Device *device;
    Streams streams;
    Samplers samplers;
    Blocks blocks;
    Shadows shadows;
    ProgramCache pass_programs; // the programs that have no reflection model

    // These belong to the description that is loaded.
    const Description *description;
    Batches batches;
    DrawOrder draw_order;
    Lighting lighting;
    int light_slots[MAX_LIGHTS];
    Program program;                // the program in use
    const ReflectionCode *rejected; // the model whose GLSL last failed
    Rejection rejection;

    // While this is set, a picture shows only where loops are cut short: under the suspect model,
    // or under any model if that is NULL.
    bool finding_cut_loops;
    const ReflectionCode *suspect;
} Pipeline;

// Uploads the lights, the camera, the instances and the shadows. Call pipeline_unload afterwards,
// even on failure.
bool pipeline_load(Pipeline *pipeline, const Description *description, Error *error);
void pipeline_unload(Pipeline *pipeline);
void pipeline_free(Pipeline *pipeline);
// Undoes the state that pipeline_bind set, so that other drawing and clearing work as usual.
void pipeline_reset_state(void);

static inline const Material *batch_material(const Batch *batch, Side side) {
    return side == SIDE_BACK ? batch->style->back : batch->style->front;
}

// Whether this side of the batch has anything in this layer.
bool pipeline_shows(const Pipeline *pipeline, const Batch *batch, Side side, Layer layer);
// The batch's mesh, or its copy with tangents if the material needs them.
Mesh *pipeline_mesh(const Batch *batch, Side side);
bool pipeline_use_program(Pipeline *pipeline, const Variant *variant, ReflectionCode *code,
                          Error *error);
// Fails, and records that it was because this model's loops were cut short.
bool pipeline_blame_loops(Pipeline *pipeline, const ReflectionCode *code, Error *error);
// Sets all the state to draw one side of a batch, from the batch's first instance on.
bool pipeline_bind(Pipeline *pipeline, const Batch *batch, Side side, Layer layer, Error *error);
// Draws every instance of the batch that was bound.
void pipeline_draw(const Batch *batch);
// Draws one side of every batch that has anything in the layer, in the draw order.
bool pipeline_draw_all(Pipeline *pipeline, Side side, Layer layer, Error *error);
