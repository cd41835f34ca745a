// Chooses the shader variant, the uniforms and the raster state for each side of each batch.
#include "render/pipeline.h"

#include "geometry/tangents.h"
#include "render/material.h"

// A lit surface with an opacity of 1 and an opacity map is drawn twice: as opaque where its opacity
// is above this, and blended elsewhere.
#define OPAQUE_THRESHOLD 0.998F
// On llvmpipe, shaders/getters.glsl copies uniforms to each vertex to save time at each pixel. A
// mesh with more triangles than this has more vertices than pixels, so it reads the uniforms.
enum { MAX_TRIANGLES_COPYING = 100000, MAX_TRIANGLES_COPYING_MULTISAMPLED = 400000 };

bool pipeline_load(Pipeline *pipeline, const Description *description, Error *error) {
    pipeline->description = description;
    pipeline->lighting =
        blocks_upload_lights(&pipeline->blocks, description, pipeline->light_slots);
    blocks_upload_camera(&pipeline->blocks, &description->camera, description->options.size);
    pipeline->batches = batches_create(description, &pipeline->streams);
    pipeline->draw_order = draw_order_create(description, &pipeline->batches);
    return shadows_load(&pipeline->shadows, description, pipeline->light_slots, error);
}

void pipeline_unload(Pipeline *pipeline) {
    batches_free(&pipeline->batches);
    draw_order_free(&pipeline->draw_order);
    pipeline->description = NULL;
}

void pipeline_free(Pipeline *pipeline) {
    streams_free(&pipeline->streams);
    samplers_free(&pipeline->samplers);
    blocks_free(&pipeline->blocks);
    shadows_free(&pipeline->shadows);
    program_cache_free(&pipeline->pass_programs);
}

static void set_enabled(GLenum capability, bool enabled) {
    (enabled ? glEnable : glDisable)(capability);
}

static void set_raster_state(Side side, Layer layer, bool mirrored, bool under_wires) {
    // The picture is drawn upside down, which reverses the winding once.
    glFrontFace(mirrored ? GL_CCW : GL_CW);
    set_enabled(GL_CULL_FACE, side != SIDE_BOTH);
    glCullFace(side == SIDE_BACK ? GL_FRONT : GL_BACK);
    // Back faces are pushed slightly away, so that where two faces lie back to back, the one that
    // faces the camera wins. Faces under a wireframe are pushed away too. Pulling the wires forward
    // instead would make them show through other objects.
    const float back = side == SIDE_BACK ? 1.0F : 0.0F, wired = under_wires ? 1.0F : 0.0F;
    set_enabled(GL_POLYGON_OFFSET_FILL, side == SIDE_BACK || under_wires);
    glPolygonOffset(0.03F * back + wired, 8 * back + 16 * wired);
    glPolygonMode(GL_FRONT_AND_BACK, layer == LAYER_WIRE ? GL_LINE : GL_FILL);
    set_enabled(GL_BLEND, layer == LAYER_BLENDED);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(layer == LAYER_OPAQUE || layer == LAYER_PROBE);
    glEnable(GL_DEPTH_TEST);
}

void pipeline_reset_state(void) {
    set_raster_state(SIDE_BOTH, LAYER_OPAQUE, false, false);
    glUseProgram(0);
    vertices_unbind();
}

Mesh *pipeline_mesh(const Batch *batch, Side side) {
    const Material *material = batch_material(batch, side);
    const bool bumpy = material->maps[MAP_NORMAL] || material->maps[MAP_BUMP];
    const bool needs_tangents = material->reflection.needs_tangents ||
                                (bumpy && batch->style->options.shading == SHADING_PHONG);
    return needs_tangents && batch->mesh->uvs ? mesh_with_tangents(batch->mesh) : batch->mesh;
}

static bool is_cut_out(const Batch *batch, Side side) {
    return batch_material(batch, side)->maps[MAP_OPACITY] && batch->mesh->uvs;
}

bool pipeline_shows(const Pipeline *pipeline, const Batch *batch, Side side, Layer layer) {
    const Material *material = batch_material(batch, side);
    const bool lit = pipeline->description->options.view == VIEW_LIT;
    const float opacity = (float)material->opacity;
    if (opacity == 0 || (side == SIDE_BACK && !batch->style->front->double_sided)) return false;
    if (layer == LAYER_OPAQUE) return !lit || opacity == 1;
    return layer == LAYER_PROBE || (lit && (opacity < 1 || is_cut_out(batch, side)));
}

static Variant variant_for(const Pipeline *pipeline, const Batch *batch, Side side, Layer layer) {
    Variant variant = {.layer = (uint8_t)layer,
                       .shading = SHADING_PHONG,
                       .normals = NORMALS_NLERP,
                       .view = VIEW_LIT,
                       .lighting.fixed_lights = true};
    if (layer == LAYER_WIRE) return variant;
    const Material *material = batch_material(batch, side);
    const ObjectOptions *options = &batch->style->options;
    variant.lighting = pipeline->lighting;
    variant.shading = (uint8_t)options->shading;
    if (layer != LAYER_PROBE) variant.view = (uint8_t)pipeline->description->options.view;
    if (variant.view == VIEW_LIT && options->receives_shadows)
        variant.shadows = (uint8_t)pipeline->shadows.kind;
    variant.far_lamps = variant.shadows != SHADOWS_NONE && pipeline->shadows.far_lamps;
    variant.affine = (uint8_t)pipeline->description->options.affine;
    variant.distant_viewer =
        pipeline->description->camera.distant_viewer || pipeline->description->camera.ortho > 0;
    const bool multisampled = pipeline->description->options.samples > 1;
    variant.copy_uniforms =
        pipeline->device->llvmpipe &&
        batch->mesh->triangle_count <=
            (multisampled ? MAX_TRIANGLES_COPYING_MULTISAMPLED : MAX_TRIANGLES_COPYING);
    variant.colors = batch->mesh->colors != NULL;
    variant.two_sided = side == SIDE_BOTH;
    variant_take_switches(&variant, material);
    const bool check_all = pipeline->finding_cut_loops || pipeline->shadows.may_overrun;
    variant.check_loops |= check_all;
    variant.check_finite |= check_all;
    variant.check_finite &= variant.view == VIEW_LIT && layer == LAYER_OPAQUE;
    variant.needs_tangents &= batch->mesh->uvs != NULL;
    for (int slot = 0; batch->mesh->uvs && slot < MAP_COUNT; slot++) {
        variant.maps[slot] = material->maps[slot] != NULL;
        variant.second_uv_maps[slot] = map_reads_second_uvs(material->maps[slot], batch->mesh);
        variant.plain_maps[slot] = material_map_is_plain(material, (MapSlot)slot);
    }
    if (options->shading == SHADING_PHONG)
        variant.normals = (uint8_t)options->normals;
    else
        variant.maps[MAP_NORMAL] = variant.maps[MAP_BUMP] = false;
    return variant;
}

// shaders/loops.glsl runs a loop of this many turns, to see whether loops still run.
enum { TEST_TURNS = 6 };

static int loop_report(const Pipeline *pipeline, const ReflectionCode *code) {
    if (!pipeline->finding_cut_loops) return LOOP_REPORT_IN_PICTURE;
    return !pipeline->suspect || pipeline->suspect == code ? LOOP_REPORT_ALONE : LOOP_REPORT_NONE;
}

bool pipeline_use_program(Pipeline *pipeline, const Variant *variant, ReflectionCode *code,
                          Error *error) {
    const Program *program = variant_program(variant, code, &pipeline->rejection, error);
    if (!program) {
        pipeline->rejected = code;
        return false;
    }
    pipeline->program = *program;
    glUseProgram(program->id);
    glUniform2i(program->at[AT_loop_check], TEST_TURNS, loop_report(pipeline, code));
    return true;
}

bool pipeline_blame_loops(Pipeline *pipeline, const ReflectionCode *code, Error *error) {
    pipeline->rejected = code;
    pipeline->rejection = REJECTED_LOOPING;
    return FAIL(error, "its loops did not finish within %s turns at one point, over all the lights",
                pipeline->device->llvmpipe ? "llvmpipe's limit of 65,535" : "the limit of 262,144");
}

bool pipeline_bind(Pipeline *pipeline, const Batch *batch, Side side, Layer layer, Error *error) {
    const RenderOptions *options = &pipeline->description->options;
    const Material *material = batch_material(batch, side);
    const Variant variant = variant_for(pipeline, batch, side, layer);
    const MapSetting setting = {pipeline->device, &pipeline->samplers, options->color_space,
                                options->pixel_step};
    if (!pipeline_use_program(pipeline, &variant, material->reflection.code, error) ||
        !material_bind_maps(material, &variant, &pipeline->program, setting, error))
        return false;
    material_set_values(material, &pipeline->program);
    const GLint *at = pipeline->program.at;
    float eye[3];
    vector_store(vector_sub(pipeline->description->camera.eye, pipeline->shadows.casters.anchor),
                 eye);
    glUniform3fv(at[AT_eye_from_anchor], 1, eye);
    glUniform1f(at[AT_side], side == SIDE_BACK ? -1.0F : 1.0F);
    glUniform1f(at[AT_mirror], batch->mirrored ? -1.0F : 1.0F);
    const bool split = options->view == VIEW_LIT && (float)material->opacity == 1;
    glUniform2f(at[AT_opacity_range], split && layer == LAYER_OPAQUE ? OPAQUE_THRESHOLD : 0,
                split && layer == LAYER_BLENDED ? OPAQUE_THRESHOLD : 1);
    glUniform4i(at[AT_query], -1, 0, -1, (GLint)batch->first);
    set_raster_state(side, layer, batch->mirrored, batch->style->options.wireframe);
    vertices_bind_mesh(pipeline_mesh(batch, side));
    vertices_bind_instances(&pipeline->streams, batch->first);
    return true;
}

void pipeline_draw(const Batch *batch) {
    glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)(3 * batch->mesh->triangle_count),
                            GL_UNSIGNED_INT, NULL, (GLsizei)batch->count);
}

bool pipeline_draw_all(Pipeline *pipeline, Side side, Layer layer, Error *error) {
    for (size_t i = 0; i < pipeline->draw_order.count; i++) {
        const Run *run = &pipeline->draw_order.runs[i];
        const Batch *batch = &run->batch;
        const bool hidden = side == SIDE_BACK && run->backs_hidden &&
                            pipeline_shows(pipeline, batch, SIDE_FRONT, layer) &&
                            !is_cut_out(batch, SIDE_FRONT);
        if (hidden || !pipeline_shows(pipeline, batch, side, layer)) continue;
        if (!pipeline_bind(pipeline, batch, side, layer, error)) return false;
        pipeline_draw(batch);
    }
    return true;
}
