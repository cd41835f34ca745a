// Sends pairs of directions through evaluate.frag as the pixels of a texture.
#include "render/passes/evaluate.h"

#include "render/gl/target.h"
#include "render/material.h"

#include <stdlib.h>
#include <string.h>

enum { PAIRS_PER_ROW = 256, MAX_ROWS = 256 };

bool evaluate_pass(Pipeline *pipeline, const Material *material, Reflected *pairs, size_t count,
                   Error *error) {
    Variant variant = {
        .layer = LAYER_EVALUATE, .shading = SHADING_PHONG, .lighting.fixed_lights = true};
    variant_take_switches(&variant, material);
    // GL wants a buffer behind every block that a program declares, even if it reads none of it.
    blocks_upload_lights(&pipeline->blocks, &(Description){0}, pipeline->light_slots);
    if (!pipeline_use_program(pipeline, &variant, material->reflection.code, error)) return false;
    material_set_values(material, &pipeline->program);

    const int rows = count / PAIRS_PER_ROW < MAX_ROWS ? (int)(count / PAIRS_PER_ROW) + 1 : MAX_ROWS;
    const TargetShape shape = {2 * PAIRS_PER_ROW, rows, 1, GL_RGBA32F, .depth = false};
    const size_t capacity = (size_t)rows * PAIRS_PER_ROW;
    Target source = {0}, target = {0};
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    const bool ready =
        target_prepare(&source, shape, error) && target_prepare(&target, shape, error);
    Reflected *chunk = memory_zeroed(capacity, sizeof *chunk);
    for (size_t first = 0; ready && first < count; first += capacity) {
        const size_t bytes = (count - first < capacity ? count - first : capacity) * sizeof *chunk;
        memcpy(chunk, pairs + first, bytes);
        target_write(&source, GL_FLOAT, chunk);
        target_bind(&target);
        glViewport(0, 0, shape.width, shape.height);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        target_read(&target, (Area){0, 0, shape.width, shape.height}, GL_FLOAT, chunk);
        memcpy(pairs + first, chunk, bytes);
    }
    free(chunk);
    target_free(&source);
    target_free(&target);
    glUseProgram(0);
    for (size_t i = 0; ready && material->reflection.check_loops && i < count; i++)
        if (pairs[i].loops_cut)
            return pipeline_blame_loops(pipeline, material->reflection.code, error);
    return ready;
}
