#pragma once
#include "render/draw_order.h"
#include "render/variant.h"

typedef enum { SIDE_FRONT, SIDE_BACK, SIDE_BOTH } Side;

// Sets up GL to draw the batches of one description at a time. It knows no target.
typedef struct {
    const Device *device;
    Streams streams;
    Samplers samplers;
    Blocks blocks;
    Shadows shadows;
    ProgramCache mark_programs;

    const Description *description;
    Batches batches;
    Lineup lineup;
    Lighting lighting;
    int light_slots[MAX_LIGHTS];
    Program program;                // the one in use
    const ReflectionCode *rejected; // whose GLSL the driver last refused
    Rejection rejection;
} Painter;

// Unload it afterwards, even if this fails.
bool painter_load(Painter *painter, const Description *description, Error *error);
void painter_unload(Painter *painter);
void painter_free(Painter *painter);
// Undoes what binding set, so that other drawing and clearing work as usual.
void painter_reset_state(void);

static inline const Material *batch_material(const Batch *batch, Side side) {
    return side == SIDE_BACK ? batch->style->back : batch->style->front;
}

// Whether this side of the batch has anything in this layer.
bool painter_shows(const Painter *painter, const Batch *batch, Side side, Layer layer);
// The mesh that is drawn for it: the one with tangents, if its maps need them.
Mesh *painter_mesh(const Batch *batch, Side side);
bool painter_use_program(Painter *painter, const Variant *variant, ReflectionCode *code,
                         Error *error);
// Sets all the state to draw it, from the batch's first instance on.
bool painter_bind(Painter *painter, const Batch *batch, Side side, Layer layer, Error *error);
// Draws every instance of the batch that was bound.
void painter_draw(const Batch *batch);
// Draws one side of every batch that has anything in the layer, in the lineup's order.
bool painter_draw_all(Painter *painter, Side side, Layer layer, Error *error);
