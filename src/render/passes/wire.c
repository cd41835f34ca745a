// The pass that draws wireframes over their faces.
#include "render/passes/pass.h"

// Light wires on a dark material, and black ones on any other.
static float wire_level(const Material *material) {
    const Vector sum = vector_add(material->diffuse, material->emissive);
    return fmax(fmax(sum.x, sum.y), sum.z) * material->opacity < 0.25 ? 0.85F : 0.0F;
}

bool wire_pass(const Pass *pass, Error *error) {
    Pipeline *pipeline = pass->pipeline;
    for (size_t i = 0; i < pipeline->batches.count; i++) {
        const Batch *batch = &pipeline->batches.list[i];
        if (!batch->style->options.wireframe) continue;
        const Side side = batch->style->front->double_sided ? SIDE_BOTH : SIDE_FRONT;
        if (!pipeline_bind(pipeline, batch, side, LAYER_WIRE, error)) return false;
        const float level = wire_level(batch->style->front);
        glUniform3f(pipeline->program.at[AT_wire_color], level, level, level);
        pipeline_draw(batch);
    }
    return true;
}
