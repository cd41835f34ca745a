#pragma once
#include "render/batches.h"
#include "render/footprint.h"

// Some of a batch's instances, one after another.
typedef struct {
    Batch batch;
    Footprint footprint;
    bool backs_hidden; // provided that the fronts are drawn, and have no holes
} Run;

// The batches in the order that is quickest to draw, as the description's camera sees them.
typedef struct {
    Run *runs;
    size_t count;
    Area covered; // no mesh is drawn outside it
} DrawOrder;

// Near runs go first, so that the depth test spares far ones their shading. Runs that might tie in
// depth keep their order, since the first drawn wins a tie.
DrawOrder draw_order_create(const Description *description, const Batches *batches);
void draw_order_free(DrawOrder *draw_order);
