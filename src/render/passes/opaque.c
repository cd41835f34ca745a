// The pass that draws opaque surfaces.
#include "render/passes/pass.h"

// Fronts go first, so that the depth test rejects most back faces before they are shaded.
bool opaque_pass(const Pass *pass, Error *error) {
    return pipeline_draw_all(pass->pipeline, SIDE_FRONT, LAYER_OPAQUE, error) &&
           pipeline_draw_all(pass->pipeline, SIDE_BACK, LAYER_OPAQUE, error);
}
