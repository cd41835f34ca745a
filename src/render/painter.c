#include "render/painter.h"

#include "base/intern.h"
#include "geometry/tangents.h"
#include "render/blocks.h"
#include "render/gl/texture.h"
#include "render/gl/vertices.h"

#include <stdlib.h>

// A cut-out is solid from this opacity up, and blended below it.
#define SOLID_OPACITY 0.998F

static Instance instance_of(const Draw *draw, Vector eye) {
    const Transform *t = &draw->transform, normals = transform_for_normals(t);
    const Vector origin = vector_sub(t->origin, eye);
    Instance instance = {{{(float)t->x.x, (float)t->y.x, (float)t->z.x, (float)origin.x},
                          {(float)t->x.y, (float)t->y.y, (float)t->z.y, (float)origin.y},
                          {(float)t->x.z, (float)t->y.z, (float)t->z.z, (float)origin.z}},
                         {{0}}};
    vector_store(normals.x, instance.normal_columns[0]);
    vector_store(normals.y, instance.normal_columns[1]);
    vector_store(normals.z, instance.normal_columns[2]);
    return instance;
}

// Counts each batch's draws, and returns a new array of each draw's batch.
static uint32_t *sort_into_batches(const Description *description, Buffer *batches) {
    uint32_t *draw_batches = memory_alloc(draws_count(description->draws), sizeof *draw_batches);
    Intern keys = {0};
    for (size_t i = 0; i < draws_count(description->draws); i++) {
        const Draw *draw = draws_at(description->draws, i);
        const bool mirrored = transform_determinant(&draw->transform) < 0;
        const uint64_t key[2] = {(uintptr_t)draw->mesh, (uint64_t)draw->style << 1 | mirrored};
        draw_batches[i] = intern_add(&keys, key, sizeof key);
        if (draw_batches[i] == BUFFER_COUNT(*batches, Batch))
            *BUFFER_PUSH(*batches, Batch) = (Batch){.mesh = draw->mesh,
                                                    .style = &description->styles[draw->style],
                                                    .mirrored = mirrored};
        ((Batch *)batches->data)[draw_batches[i]].count++;
    }
    intern_free(&keys);
    return draw_batches;
}

Painter painter_begin(const Description *description) {
    const size_t count = draws_count(description->draws);
    Painter painter = {.description = description,
                       .instance_draws = memory_alloc(count, sizeof(uint32_t))};
    painter.lighting = blocks_upload(description, painter.light_slots);
    buffer_reserve(&painter.batches, sizeof(Batch));
    uint32_t *draw_batches = sort_into_batches(description, &painter.batches);
    Batch *batches = painter.batches.data;
    for (uint32_t i = 0, first = 0; i < painter_batch_count(&painter); i++) {
        batches[i].first = first;
        first += batches[i].count;
        batches[i].count = 0;
    }
    Instance *instances = memory_alloc(count, sizeof *instances);
    for (uint32_t i = 0; i < count; i++) {
        Batch *batch = &batches[draw_batches[i]];
        const uint32_t instance = batch->first + batch->count++;
        instances[instance] = instance_of(draws_at(description->draws, i), description->camera.eye);
        painter.instance_draws[instance] = i;
    }
    vertices_upload_instances(instances, count);
    free(instances);
    free(draw_batches);
    return painter;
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

void painter_end(Painter *painter) {
    buffer_free(&painter->batches);
    free(painter->instance_draws);
}

static const Material *material_on(const Batch *batch, Side side) {
    return side == SIDE_BACK ? batch->style->back : batch->style->front;
}

Mesh *painter_mesh(const Batch *batch, Side side) {
    const Material *material = material_on(batch, side);
    const bool bumpy = material->maps[MAP_NORMAL] || material->maps[MAP_BUMP];
    return bumpy && batch->mesh->uvs && batch->style->shading == SHADING_PHONG
               ? mesh_with_tangents(batch->mesh)
               : batch->mesh;
}

bool painter_shows(const Painter *painter, const Batch *batch, Side side, Layer layer) {
    const Material *material = material_on(batch, side);
    const bool lit = painter->description->view == VIEW_LIT;
    const bool cut_out = material->maps[MAP_OPACITY] && batch->mesh->uvs;
    if (layer == LAYER_WIRE) return true;
    if (material->opacity == 0) return false;
    if (layer == LAYER_SOLID) return !lit || material->opacity == 1;
    return layer == LAYER_PROBE || (lit && (material->opacity < 1 || cut_out));
}

static Variant variant_for(const Painter *painter, const Batch *batch, Side side, Layer layer) {
    const Material *material = material_on(batch, side);
    if (layer == LAYER_WIRE)
        return (Variant){.shading = SHADING_PHONG, .view = VIEW_WIRE, .counted = true};
    const bool per_pixel = batch->style->shading == SHADING_PHONG;
    Variant variant = painter->lighting;
    variant.shading = (uint8_t)batch->style->shading;
    variant.normals = (uint8_t)(per_pixel ? batch->style->normals : NORMALS_NLERP);
    variant.view = (uint8_t)(layer == LAYER_PROBE ? VIEW_PROBE : painter->description->view);
    variant.colors = batch->mesh->colors != NULL;
    variant.fresnel = material->fresnel;
    variant.two_sided = side == SIDE_BOTH;
    variant.blended = layer == LAYER_BLENDED;
    for (int slot = 0; batch->mesh->uvs && slot < (per_pixel ? MAP_SLOTS : MAP_NORMAL); slot++)
        if (material->maps[slot]) variant.maps |= (uint8_t)(1 << slot);
    return variant;
}

static void set_material(const Material *material, const GLint *at) {
    glUniform3fv(at[U_AMBIENT], 1, material->ambient);
    glUniform3fv(at[U_DIFFUSE], 1, material->diffuse);
    glUniform3fv(at[U_SPECULAR], 1, material->specular);
    glUniform3fv(at[U_EMISSIVE], 1, material->emissive);
    glUniform1f(at[U_SHININESS], material->shininess);
    glUniform1f(at[U_OPACITY], material->opacity);
    glUniform1f(at[U_BUMP_STRENGTH], material->bump_strength);
    float brightest = 0;
    for (int c = 0; c < 3; c++)
        brightest = fmaxf(brightest, material->diffuse[c] + material->emissive[c]);
    const float wire = brightest * material->opacity < 0.25F ? 0.85F : 0.0F;
    glUniform3f(at[U_WIRE_COLOR], wire, wire, wire);
}

bool painter_bind(Painter *painter, const Batch *batch, Side side, Layer layer, Error *error) {
    const Material *material = material_on(batch, side);
    const Variant variant = variant_for(painter, batch, side, layer);
    if (!program_use(material->reflection, variant, &painter->program, error) ||
        !texture_bind_maps(material, variant, &painter->program, painter->description->srgb, error))
        return false;
    const GLint *at = painter->program.at;
    set_material(material, at);
    glUniform1f(at[U_SIDE], side == SIDE_BACK ? -1.0F : 1.0F);
    glUniform1f(at[U_MIRROR], batch->mirrored ? -1.0F : 1.0F);
    const bool split = variant.view == VIEW_LIT && material->opacity == 1;
    glUniform2f(at[U_OPACITY_RANGE], split && layer == LAYER_SOLID ? SOLID_OPACITY : 0,
                split && layer == LAYER_BLENDED ? SOLID_OPACITY : 1);
    glUniform4i(at[U_QUERY], 0, 0, -1, (GLint)batch->first);
    set_raster_state(side, layer, batch->mirrored, painter->description->wireframe);
    vertices_bind_mesh(painter_mesh(batch, side));
    vertices_bind_instances(batch->first);
    return true;
}

bool painter_draw_all(Painter *painter, Side side, Layer layer, Error *error) {
    for (size_t i = 0; i < painter_batch_count(painter); i++) {
        const Batch *batch = painter_batch(painter, i);
        if (!painter_shows(painter, batch, side, layer)) continue;
        if (!painter_bind(painter, batch, side, layer, error)) return false;
        glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)(3 * batch->mesh->triangle_count),
                                GL_UNSIGNED_INT, NULL, (GLsizei)batch->count);
    }
    return true;
}
