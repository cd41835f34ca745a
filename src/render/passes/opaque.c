#include "render/passes/pass.h"

// Fronts go first, so that the depth test spares most back faces their shading.
bool opaque_pass(const Pass *pass, Error *error) {
    return painter_draw_all(pass->painter, SIDE_FRONT, LAYER_SOLID, error) &&
           painter_draw_all(pass->painter, SIDE_BACK, LAYER_SOLID, error);
}
