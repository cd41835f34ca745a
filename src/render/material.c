// Sets a material's uniforms, and chooses the channel and the form in which each map is uploaded.
#include "render/material.h"

#include <string.h>

static void set_Vector(GLint at, Vector value) {
    glUniform3f(at, (float)value.x, (float)value.y, (float)value.z);
}

static void set_double(GLint at, double value) {
    glUniform1f(at, (float)value);
}

static void set_uniform(GLuint program, const Uniform *uniform) {
    const GLint at = glGetUniformLocation(program, uniform->name);
    switch (uniform->value.count) {
    case 2: glUniform2fv(at, 1, uniform->value.at); break;
    case 3: glUniform3fv(at, 1, uniform->value.at); break;
    case 4: glUniform4fv(at, 1, uniform->value.at); break;
    default: glUniform1fv(at, 1, uniform->value.at); break;
    }
}

#define SET_VALUE(Type, name) set_##Type(program->at[AT_##name], material->name);

void material_set_values(const Material *material, const Program *program) {
    MATERIAL_VALUES(SET_VALUE)
    for (size_t i = 0; i < material->reflection.uniform_count; i++)
        set_uniform(program->id, &material->reflection.uniforms[i]);
}

#define AS_CONTENT(slot, key, content) [slot] = (content),
static const MapContent contents[MAP_COUNT] = {MAP_SLOTS(AS_CONTENT)};

// The channel that a map is read from. CHANNEL_AUTO in the result means all three colours.
static Channel channel_of(const Map *map, MapContent content) {
    if (content == HOLDS_NORMALS) return CHANNEL_AUTO;
    if (map->channel != CHANNEL_AUTO || content == HOLDS_COLOR) return map->channel;
    return content == HOLDS_MASK && !map->source->opaque ? CHANNEL_ALPHA : CHANNEL_LUMINANCE;
}

bool material_map_is_plain(const Material *material, MapSlot slot) {
    const Map *map = material->maps[slot];
    return map && map->gain == 1 && map->base == 0 &&
           channel_of(map, contents[slot]) == CHANNEL_AUTO;
}

static TextureForm form_of(const Map *map, MapContent content, ColorSpace color_space) {
    if (content == HOLDS_HEIGHTS)
        return (TextureForm){TEXELS_SLOPES, channel_of(map, content), map->wrap};
    const bool decoded =
        content == HOLDS_COLOR && color_space == SPACE_SRGB && !image_is_linear(map->source);
    return (TextureForm){.texels = decoded ? TEXELS_DECODED : TEXELS_AS_STORED};
}

typedef struct {
    float placements[MAP_COUNT][4], mixes[MAP_COUNT][4][4], bases[MAP_COUNT];
    GLint wraps[MAP_COUNT][2];
} MapUniforms;

Channel material_mask_channel(const Map *map) {
    return channel_of(map, HOLDS_MASK);
}

void material_map_placement(const Map *map, float placement[4]) {
    // Images are uploaded top row first, so V is turned over.
    const float values[4] = {map->scale.at[0], -map->scale.at[1], map->offset.at[0],
                             1 - map->offset.at[1]};
    memcpy(placement, values, sizeof values);
}

static void store_map(const Map *map, MapSlot slot, MapUniforms *uniforms) {
    material_map_placement(map, uniforms->placements[slot]);
    const bool slopes = contents[slot] == HOLDS_HEIGHTS;
    const Channel channel = slopes ? CHANNEL_AUTO : channel_of(map, contents[slot]);
    for (int from = 0; from < 4; from++)
        for (int to = 0; to < 3; to++)
            uniforms->mixes[slot][from][to] =
                (float)map->gain *
                (channel == CHANNEL_AUTO ? (float)(from == to) : channel_weights[channel][from]);
    uniforms->bases[slot] = slopes ? 0 : (float)map->base;
    uniforms->wraps[slot][0] = (GLint)map->wrap.u;
    uniforms->wraps[slot][1] = (GLint)map->wrap.v;
}

bool material_bind_maps(const Material *material, const Variant *variant, const Program *program,
                        MapSetting setting, Error *error) {
    if (!memchr(variant->maps, true, sizeof variant->maps)) return true;
    samplers_set_step(setting.samplers, setting.pixel_step);
    MapUniforms uniforms = {0};
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        if (!variant->maps[slot]) continue;
        const Map *map = material->maps[slot];
        // A glTF's specular map is decoded even in a classic picture. Left in sRGB, the usual
        // reflectance of 0.04 would be five times too strong.
        const bool reflectance = slot == MAP_SPECULAR && material->linear_in_classic;
        const TextureForm form =
            form_of(map, contents[slot], reflectance ? SPACE_SRGB : setting.color_space);
        if (!texture_bind(setting.device, slot, map->source, form, map->mipmaps, error))
            return false;
        sampler_bind(setting.samplers, slot, map->wrap, map->filter, map->mipmaps);
        store_map(map, slot, &uniforms);
    }
    glUniform4fv(program->at[AT_map_placement], MAP_COUNT, uniforms.placements[0]);
    glUniformMatrix4fv(program->at[AT_map_mix], MAP_COUNT, GL_FALSE, uniforms.mixes[0][0]);
    glUniform1fv(program->at[AT_map_base], MAP_COUNT, uniforms.bases);
    glUniform2iv(program->at[AT_map_wrap], MAP_COUNT, uniforms.wraps[0]);
    if (variant->maps[MAP_NORMAL])
        glUniform1f(program->at[AT_normal_y_sign],
                    material->maps[MAP_NORMAL]->green_down ? -1.0F : 1.0F);
    return true;
}
