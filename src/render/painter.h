#pragma once
#include "render/gl/program.h"

// Draws that share a mesh, a style and a handedness, and so go to GL in one call.
typedef struct {
    Mesh *mesh;
    const Style *style;
    bool mirrored;
    uint32_t first, count; // instances
} Batch;

typedef enum { SIDE_FRONT, SIDE_BACK, SIDE_BOTH } Side;

typedef enum {
    LAYER_SOLID,   // what hides whatever is behind it
    LAYER_BLENDED, // what is left
    LAYER_WIRE,
    LAYER_PROBE, // whatever can be seen at all, writing values of the equation
} Layer;

// Sets up GL to draw one description's batches.
typedef struct {
    const Description *description;
    Variant lighting;
    int light_slots[MAX_LIGHTS];
    Buffer batches;
    uint32_t *instance_draws; // each instance's place in the draws
    Program program;          // the one in use
} Painter;

Painter painter_begin(const Description *description);
void painter_end(Painter *painter);
// Undoes what binding set, so that other drawing and clearing work as usual.
void painter_reset_state(void);

static inline size_t painter_batch_count(const Painter *painter) {
    return BUFFER_COUNT(painter->batches, Batch);
}

static inline const Batch *painter_batch(const Painter *painter, size_t index) {
    return (const Batch *)painter->batches.data + index;
}

// Whether this side of the batch has anything in this layer.
bool painter_shows(const Painter *painter, const Batch *batch, Side side, Layer layer);
// The mesh that is drawn for it: the one with tangents, if its maps need them.
Mesh *painter_mesh(const Batch *batch, Side side);
// Sets all the state to draw it, from the batch's first instance on.
bool painter_bind(Painter *painter, const Batch *batch, Side side, Layer layer, Error *error);
// Draws one side of every batch that has anything in the layer.
bool painter_draw_all(Painter *painter, Side side, Layer layer, Error *error);
