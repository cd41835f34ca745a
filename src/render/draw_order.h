// The order in which the batches are quickest to draw, and which back faces need not be drawn.
#pragma once
#include "render/batches.h"
#include "render/footprint.h"

// Consecutive instances of a batch, which are drawn with one call.
typedef struct {
    Batch batch;
    Footprint footprint;
    bool backs_hidden; // no back face can show, as long as the fronts are drawn with no holes
} Run;

typedef struct {
    Run *runs;
    size_t count;
    Area covered; // the pixels that any mesh may touch
} DrawOrder;

// Near runs go first, so that the depth test rejects the hidden pixels of far runs before they are
// shaded. Runs that might tie in depth keep their order, because the first one drawn wins a tie.
DrawOrder draw_order_create(const Description *description, const Batches *batches);
void draw_order_free(DrawOrder *draw_order);
