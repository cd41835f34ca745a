#include "render/pipeline.h"

#include "geometry/tangents.h"
#include "render/material.h"

// A cut-out is solid from this opacity up, and blended below it.
#define SOLID_OPACITY 0.998F
// A finer mesh has more vertices than pixels, so shaders/getters.glsl would slow it down.
enum { MOST_TRIANGLES_CARRYING = 100000, MOST_WITH_SAMPLES = 400000 };

bool painter_load(Painter *painter, const Description *description, Error *error) {
    painter->description = description;
    painter->lighting = blocks_upload_lights(&painter->blocks, description, painter->light_slots);
    painter->batches = batches_create(description, &painter->streams);
    painter->lineup = lineup_create(description, &painter->batches);
    return shadows_load(&painter->shadows, description, painter->light_slots, error);
}

void painter_unload(Painter *painter) {
    batches_free(&painter->batches);
    lineup_free(&painter->lineup);
    painter->description = NULL;
}

void painter_free(Painter *painter) {
    streams_free(&painter->streams);
    samplers_free(&painter->samplers);
    blocks_free(&painter->blocks);
    shadows_free(&painter->shadows);
    program_cache_free(&painter->mark_programs);
}

static void set_enabled(GLenum capability, bool enabled) {
    (enabled ? glEnable : glDisable)(capability);
}

static void set_raster_state(Side side, Layer layer, bool mirrored, bool under_wires) {
    // The picture is drawn upside down, which reverses the winding once.
    glFrontFace(mirrored ? GL_CCW : GL_CW);
    set_enabled(GL_CULL_FACE, side != SIDE_BOTH);
    glCullFace(side == SIDE_BACK ? GL_FRONT : GL_BACK);
    // A hair's breadth settles faces doubled back to back in favour of the one facing the camera.
    // Faces also step back from their wires; wires that stepped forward would show through things.
    const float back = side == SIDE_BACK ? 1.0F : 0.0F, wired = under_wires ? 1.0F : 0.0F;
    set_enabled(GL_POLYGON_OFFSET_FILL, side == SIDE_BACK || under_wires);
    glPolygonOffset(0.03F * back + wired, 8 * back + 16 * wired);
    glPolygonMode(GL_FRONT_AND_BACK, layer == LAYER_WIRE ? GL_LINE : GL_FILL);
    set_enabled(GL_BLEND, layer == LAYER_BLENDED);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(layer == LAYER_SOLID || layer == LAYER_PROBE);
    glEnable(GL_DEPTH_TEST);
}

void painter_reset_state(void) {
    set_raster_state(SIDE_BOTH, LAYER_SOLID, false, false);
    glUseProgram(0);
    vertices_unbind();
}

Mesh *painter_mesh(const Batch *batch, Side side) {
    const Material *material = batch_material(batch, side);
    const bool bumpy = material->maps[MAP_NORMAL] || material->maps[MAP_BUMP];
    const bool needs_tangents =
        material->reflection.oriented || (bumpy && batch->style->options.shading == SHADING_PHONG);
    return needs_tangents && batch->mesh->uvs ? mesh_with_tangents(batch->mesh) : batch->mesh;
}

static bool is_cut_out(const Batch *batch, Side side) {
    return batch_material(batch, side)->maps[MAP_OPACITY] && batch->mesh->uvs;
}

bool painter_shows(const Painter *painter, const Batch *batch, Side side, Layer layer) {
    const Material *material = batch_material(batch, side);
    const bool lit = painter->description->options.view == VIEW_LIT;
    const float opacity = (float)material->opacity;
    if (opacity == 0) return false;
    if (layer == LAYER_SOLID) return !lit || opacity == 1;
    return layer == LAYER_PROBE || (lit && (opacity < 1 || is_cut_out(batch, side)));
}

static Variant variant_for(const Painter *painter, const Batch *batch, Side side, Layer layer) {
    Variant variant = {.layer = (uint8_t)layer,
                       .shading = SHADING_PHONG,
                       .normals = NORMALS_NLERP,
                       .view = VIEW_LIT,
                       .lighting.fixed_lights = true};
    if (layer == LAYER_WIRE) return variant;
    const Material *material = batch_material(batch, side);
    const ObjectOptions *options = &batch->style->options;
    variant.lighting = painter->lighting;
    variant.shading = (uint8_t)options->shading;
    if (layer != LAYER_PROBE) variant.view = (uint8_t)painter->description->options.view;
    if (variant.view == VIEW_LIT && options->receives_shadows)
        variant.shadows = (uint8_t)painter->shadows.kind;
    variant.affine = (uint8_t)painter->description->options.affine;
    variant.distant_viewer =
        painter->description->camera.distant_viewer || painter->description->camera.ortho > 0;
    const bool sampled = painter->description->options.samples > 1;
    variant.flat_inputs =
        painter->device->llvmpipe &&
        batch->mesh->triangle_count <= (sampled ? MOST_WITH_SAMPLES : MOST_TRIANGLES_CARRYING);
    variant.colors = batch->mesh->colors != NULL;
    variant.two_sided = side == SIDE_BOTH;
    variant_take_switches(&variant, material);
    variant.checked &= variant.view == VIEW_LIT && layer == LAYER_SOLID;
    variant.oriented &= batch->mesh->uvs != NULL;
    for (int slot = 0; batch->mesh->uvs && slot < MAP_COUNT; slot++) {
        variant.maps[slot] = material->maps[slot] != NULL;
        variant.plain_maps[slot] = material_map_is_plain(material, (MapSlot)slot);
    }
    if (options->shading == SHADING_PHONG)
        variant.normals = (uint8_t)options->normals;
    else
        variant.maps[MAP_NORMAL] = variant.maps[MAP_BUMP] = false;
    return variant;
}

bool painter_use_program(Painter *painter, const Variant *variant, ReflectionCode *code,
                         Error *error) {
    const Program *program = variant_program(variant, code, &painter->rejection, error);
    if (!program) {
        painter->rejected = code;
        return false;
    }
    painter->program = *program;
    glUseProgram(program->id);
    return true;
}

bool painter_bind(Painter *painter, const Batch *batch, Side side, Layer layer, Error *error) {
    const RenderOptions *options = &painter->description->options;
    const Material *material = batch_material(batch, side);
    const Variant variant = variant_for(painter, batch, side, layer);
    const MapSetting setting = {painter->device, &painter->samplers, options->color_space,
                                options->pixel_step};
    if (!painter_use_program(painter, &variant, material->reflection.code, error) ||
        !material_bind_maps(material, &variant, &painter->program, setting, error))
        return false;
    material_set_values(material, &painter->program);
    const GLint *at = painter->program.at;
    glUniform1f(at[AT_side], side == SIDE_BACK ? -1.0F : 1.0F);
    glUniform1f(at[AT_mirror], batch->mirrored ? -1.0F : 1.0F);
    const bool split = options->view == VIEW_LIT && (float)material->opacity == 1;
    glUniform2f(at[AT_opacity_range], split && layer == LAYER_SOLID ? SOLID_OPACITY : 0,
                split && layer == LAYER_BLENDED ? SOLID_OPACITY : 1);
    glUniform4i(at[AT_query], -1, 0, -1, (GLint)batch->first);
    set_raster_state(side, layer, batch->mirrored, batch->style->options.wireframe);
    vertices_bind_mesh(painter_mesh(batch, side));
    vertices_bind_instances(&painter->streams, batch->first);
    return true;
}

void painter_draw(const Batch *batch) {
    glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)(3 * batch->mesh->triangle_count),
                            GL_UNSIGNED_INT, NULL, (GLsizei)batch->count);
}

bool painter_draw_all(Painter *painter, Side side, Layer layer, Error *error) {
    for (size_t i = 0; i < painter->lineup.count; i++) {
        const Run *run = &painter->lineup.runs[i];
        const Batch *batch = &run->batch;
        const bool hidden = side == SIDE_BACK && run->backs_hidden &&
                            painter_shows(painter, batch, SIDE_FRONT, layer) &&
                            !is_cut_out(batch, SIDE_FRONT);
        if (hidden || !painter_shows(painter, batch, side, layer)) continue;
        if (!painter_bind(painter, batch, side, layer, error)) return false;
        painter_draw(batch);
    }
    return true;
}
