#include "render/shadows/casters.h"

#include "render/material.h"

#include <stdlib.h>
#include <string.h>

static bool casts(const Style *style) {
    return style->options.casts_shadows && (style->front->opacity > 0 || style->back->opacity > 0);
}

static const Map *mask_of(const Material *material, const Mesh *mesh) {
    return mesh->uvs ? material->maps[MAP_OPACITY] : NULL;
}

static bool is_opaque(const Material *material, const Mesh *mesh) {
    return material->opacity == 1 && !mask_of(material, mesh);
}

static int32_t add_mask(Casters *casters, const Map *map) {
    const Mask wanted = {map->source, material_mask_channel(map), (int32_t)casters->mask_size};
    const Mask *masks = casters->masks.data;
    for (size_t i = 0; i < BUFFER_COUNT(casters->masks, Mask); i++)
        if (masks[i].image == wanted.image && masks[i].channel == wanted.channel)
            return masks[i].first;
    *BUFFER_PUSH(casters->masks, Mask) = wanted;
    casters->mask_size += (size_t)map->source->width * (size_t)map->source->height;
    return wanted.first;
}

// A record says how much light a side stops. One without a mask has a gain of 0.
static int32_t add_opacity(Casters *casters, const Material *material, const Mesh *mesh) {
    const size_t place = BUFFER_COUNT(casters->texels, Texel);
    const Map *map = mask_of(material, mesh);
    Texel record[3] = {{{(float)material->opacity, 1}}, {{0}}, {.whole = {1, 1}}};
    if (map) {
        record[0].real[1] = (float)map->base;
        record[0].real[2] = (float)map->gain;
        record[0].whole[3] = add_mask(casters, map);
        material_map_placement(map, record[1].real);
        record[2] = (Texel){.whole = {map->source->width, map->source->height, (int32_t)map->wrap,
                                      map->filter == FILTER_NEAREST}};
    }
    buffer_append(&casters->texels, record, sizeof record);
    return (int32_t)place;
}

typedef struct {
    int32_t front, back;
} SideOpacities;

static void add_triangles(Casters *casters, const Draw *draw, Vector eye, SideOpacities opacities) {
    const Mesh *mesh = draw->mesh;
    Transform placed = draw->transform;
    placed.origin = vector_sub(placed.origin, eye);
    const double facing = transform_determinant(&placed) < 0 ? -1 : 1;
    Texel *texels =
        buffer_extend(&casters->texels, mesh->triangle_count * casters->stride * sizeof *texels);
    for (size_t t = 0; t < mesh->triangle_count; t++, texels += casters->stride) {
        Vector corners[3];
        for (size_t i = 0; i < 3; i++) {
            corners[i] = transform_point(&placed, mesh_corner(mesh, 3 * t + i));
            vector_store(corners[i], texels[i].real);
        }
        const Vector normal = vector_unit(triangle_area_vector(corners[0], corners[1], corners[2]));
        texels[0].real[3] = (float)(facing * normal.x);
        texels[1].real[3] = (float)(facing * normal.y);
        texels[2].real[3] = (float)(facing * normal.z);
        if (casters->stride == OPAQUE_TEXELS) continue;
        texels[3] = (Texel){{0}};
        texels[4] = (Texel){.whole = {0, 0, opacities.front, opacities.back}};
        for (size_t i = 0; mesh->uvs && i < 3; i++)
            memcpy(&texels[3 + i / 2].real[i % 2 * 2],
                   mesh->uvs + (size_t)2 * mesh->indices[3 * t + i], sizeof(float[2]));
    }
}

// Returns a new array of the opacities: two for each style, for meshes without UVs and with them.
static SideOpacities *add_opacities(Casters *casters, const Description *description) {
    SideOpacities *all =
        memory_zeroed((size_t)2 * description->draws->style_count + 1, sizeof *all);
    for (size_t d = 0; casters->stride == NOT_OPAQUE_TEXELS && d < draws_count(description->draws);
         d++) {
        const Draw *draw = draws_at(description->draws, d);
        const Style *style = &description->styles[draw->style];
        SideOpacities *opacities = &all[2 * draw->style + (draw->mesh->uvs != NULL)];
        if (opacities->back || !casts(style)) continue;
        opacities->front = add_opacity(casters, style->front, draw->mesh);
        opacities->back = add_opacity(casters, style->back, draw->mesh);
    }
    return all;
}

bool casters_gather(Casters *casters, const Description *description, size_t spare,
                    size_t max_texels, Error *error) {
    const size_t draw_count = draws_count(description->draws);
    *casters = (Casters){.stride = OPAQUE_TEXELS,
                         .draw_starts = memory_zeroed(draw_count + 1, sizeof(size_t))};
    size_t triangle_count = 0;
    for (size_t d = 0; d < draw_count; d++) {
        const Draw *draw = draws_at(description->draws, d);
        const Style *style = &description->styles[draw->style];
        if (!casts(style)) continue;
        triangle_count += draw->mesh->triangle_count;
        if (!is_opaque(style->front, draw->mesh) || !is_opaque(style->back, draw->mesh))
            casters->stride = NOT_OPAQUE_TEXELS;
    }
    memset(buffer_extend(&casters->texels, spare * sizeof(Texel)), 0, spare * sizeof(Texel));
    SideOpacities *opacities = add_opacities(casters, description);
    const size_t needed = BUFFER_COUNT(casters->texels, Texel) + triangle_count * casters->stride;
    const bool fits = needed <= max_texels && casters->mask_size <= max_texels;
    if (fits) buffer_reserve(&casters->texels, needed * sizeof(Texel));
    for (size_t d = 0; fits && d < draw_count; d++) {
        const Draw *draw = draws_at(description->draws, d);
        casters->draw_starts[d] = BUFFER_COUNT(casters->texels, Texel);
        if (casts(&description->styles[draw->style]))
            add_triangles(casters, draw, description->camera.eye,
                          opacities[2 * draw->style + (draw->mesh->uvs != NULL)]);
    }
    casters->draw_starts[draw_count] = needed;
    free(opacities);
    return fits ||
           FAIL(error,
                "shadows from %zu triangles and %zu texels of opacity maps are more than this "
                "driver can hold; give some objects casts_shadows = false, or use --shadows=false",
                triangle_count, casters->mask_size);
}

static void add_opacity_to_key(const Material *material, const Mesh *mesh, Buffer *key) {
    const Map *map = mask_of(material, mesh);
    *BUFFER_PUSH(*key, double) = map ? -1 - material->opacity : material->opacity;
    if (!map) return;
    const double numbers[] = {map->scale.at[0],  map->scale.at[1], map->offset.at[0],
                              map->offset.at[1], map->base,        map->gain,
                              map->wrap,         map->filter,      map->channel};
    buffer_append(key, numbers, sizeof numbers);
    // The image is retained for as long as its mask is uploaded, so its address stands for it.
    *BUFFER_PUSH(*key, uint64_t) = (uintptr_t)map->source;
}

void casters_cache_key(const Description *description, Buffer *key) {
    for (size_t d = 0; d < draws_count(description->draws); d++) {
        const Draw *draw = draws_at(description->draws, d);
        const Style *style = &description->styles[draw->style];
        *BUFFER_PUSH(*key, uint64_t) = casts(style) ? draw->mesh->serial : 0;
        if (!casts(style)) continue;
        *BUFFER_PUSH(*key, Transform) = draw->transform;
        add_opacity_to_key(style->front, draw->mesh, key);
        add_opacity_to_key(style->back, draw->mesh, key);
    }
}

uint16_t *casters_read_masks(const Casters *casters) {
    uint16_t *texels = memory_zeroed(casters->mask_size + 1, sizeof *texels), *next = texels;
    const Mask *masks = casters->masks.data;
    for (size_t i = 0; i < BUFFER_COUNT(casters->masks, Mask); i++) {
        const Image *image = masks[i].image;
        const float *weights = channel_weights[masks[i].channel];
        float *row = memory_alloc((size_t)image->width, sizeof(float[4]));
        for (int y = 0; y < image->height; y++) {
            image_read(image, 0, y, image->width, row);
            for (const float *at = row; at < row + (ptrdiff_t)4 * image->width; at += 4) {
                const float value = at[0] * weights[0] + at[1] * weights[1] + at[2] * weights[2] +
                                    at[3] * weights[3];
                *next++ = (uint16_t)lrintf(clamp_unit(value) * UINT16_MAX);
            }
        }
        free(row);
    }
    return texels;
}

void casters_free(Casters *casters) {
    buffer_free(&casters->texels);
    buffer_free(&casters->masks);
    free(casters->draw_starts);
    *casters = (Casters){0};
}
