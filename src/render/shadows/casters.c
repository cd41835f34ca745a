// Gathers the triangles that cast shadows, and the opacity of each.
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

// Adds an opacity record, which says how much light one side of a surface stops, and returns its
// index. Its three texels are: the opacity, the map's base and gain, and where its mask starts; the
// map's scale and offset; the map's width, height, wraps (two bits each) and filter. With no map,
// the gain is 0.
static int32_t add_opacity(Casters *casters, const Material *material, const Mesh *mesh) {
    const size_t place = BUFFER_COUNT(casters->texels, Texel);
    const Map *map = mask_of(material, mesh);
    Texel record[3] = {{{(float)material->opacity, 1}}, {{0}}, {.whole = {1, 1}}};
    if (map) {
        record[0].real[1] = (float)map->base;
        record[0].real[2] = (float)map->gain;
        record[0].whole[3] = add_mask(casters, map);
        material_map_placement(map, record[1].real);
        record[2] = (Texel){.whole = {map->source->width, map->source->height,
                                      (int32_t)(map->wrap.u | map->wrap.v << 2),
                                      map->filter == FILTER_NEAREST}};
    }
    buffer_append(&casters->texels, record, sizeof record);
    return (int32_t)place;
}

typedef struct {
    int32_t front, back;
    const Map *mask; // whose set of UVs the triangles keep: the front's, or else the back's
} SideOpacities;

static void add_triangles(Casters *casters, const Draw *draw, SideOpacities opacities) {
    const Mesh *mesh = draw->mesh;
    const float *uvs = map_reads_second_uvs(opacities.mask, mesh) ? mesh->second_uvs : mesh->uvs;
    Transform placed = draw->transform;
    placed.origin = vector_sub(placed.origin, casters->anchor);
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
        for (size_t i = 0; uvs && i < 3; i++)
            memcpy(&texels[3 + i / 2].real[i % 2 * 2], uvs + (size_t)2 * mesh->indices[3 * t + i],
                   sizeof(float[2]));
    }
}

// Adds the records of every style that casts, and returns a new array of their indices. Each style
// has two entries: the first for meshes without UVs, which ignore the map, and the second for the
// rest.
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
        opacities->mask = mask_of(style->front, draw->mesh);
        if (!opacities->mask) opacities->mask = mask_of(style->back, draw->mesh);
        opacities->back = add_opacity(casters, style->back, draw->mesh);
    }
    return all;
}

// Floats lose precision far from the anchor, so the further the eye is from it along a surface's
// normal, the further off that surface its shadow rays must start. At this many times the height of
// the view, that comes to a few hundredths of a pixel.
enum { VIEW_HEIGHTS = 32 };

// How far from the eye the anchor may be along each axis, without spoiling the shadows on this
// draw. It may always be about as far as the draw's own coordinates are large, since its rays
// already allow for that much rounding.
static void limit_reach(const Camera *camera, double slope, const Draw *draw, const Box *box,
                        double reach[3]) {
    const Vector middle = vector_sub(box_centre(*box), camera->eye);
    const Vector origin = vector_sub(draw->transform.origin, camera->eye);
    const Vector size = vector_sub(box->high, box->low);
    const double distance = fmax(fmax(fabs(middle.x) - size.x / 2, fabs(middle.y) - size.y / 2),
                                 fmax(fabs(middle.z) - size.z / 2, camera->near));
    const double view_height = camera->ortho > 0 ? camera->ortho : slope * distance;
    const double own[] = {fabs(origin.x) + size.x, fabs(origin.y) + size.y,
                          fabs(origin.z) + size.z};
    for (int axis = 0; axis < 3; axis++)
        reach[axis] = fmin(reach[axis], fmax(2 * own[axis], VIEW_HEIGHTS * view_height));
}

// The centre, if the eye is within reach of it. Otherwise a whole number of steps towards the eye.
static double anchor_on_axis(double centre, double eye, double reach) {
    const double step = exp2(ceil(log2(2 * reach)));
    const double anchor = centre + step * round((eye - centre) / step);
    return isfinite(anchor) ? anchor : eye;
}

// The anchor is the centre of the casters. Only when the camera looks closely at an object that is
// far from that centre does the anchor follow the eye, in coarse steps.
Vector casters_choose_anchor(const Description *description) {
    const Camera *camera = &description->camera;
    const double slope = 2 * tan(camera->fov / 2 * RADIANS_PER_DEGREE);
    Box bounds = EMPTY_BOX;
    double reach[3] = {INFINITY, INFINITY, INFINITY};
    for (size_t d = 0; d < draws_count(description->draws); d++) {
        const Draw *draw = draws_at(description->draws, d);
        const Box box = draw_bounds(draw);
        limit_reach(camera, slope, draw, &box, reach);
        if (casts(&description->styles[draw->style])) bounds = box_union(bounds, box);
    }
    const Vector centre = box_centre(bounds), eye = camera->eye;
    return (Vector){anchor_on_axis(centre.x, eye.x, reach[0]),
                    anchor_on_axis(centre.y, eye.y, reach[1]),
                    anchor_on_axis(centre.z, eye.z, reach[2])};
}

bool casters_gather(Casters *casters, const Description *description, Vector anchor,
                    size_t max_texels, Error *error) {
    const size_t draw_count = draws_count(description->draws);
    *casters = (Casters){.anchor = anchor,
                         .stride = OPAQUE_TEXELS,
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
    const size_t for_lights = description->light_count * LIGHT_TEXELS * sizeof(Texel);
    memset(buffer_extend(&casters->texels, for_lights), 0, for_lights);
    SideOpacities *opacities = add_opacities(casters, description);
    const size_t needed = BUFFER_COUNT(casters->texels, Texel) + triangle_count * casters->stride;
    const bool fits = needed <= max_texels && casters->mask_size <= max_texels;
    if (fits) buffer_reserve(&casters->texels, needed * sizeof(Texel));
    for (size_t d = 0; fits && d < draw_count; d++) {
        const Draw *draw = draws_at(description->draws, d);
        casters->draw_starts[d] = BUFFER_COUNT(casters->texels, Texel);
        if (casts(&description->styles[draw->style]))
            add_triangles(casters, draw, opacities[2 * draw->style + (draw->mesh->uvs != NULL)]);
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
    // A negative number says that a map's values follow.
    *BUFFER_PUSH(*key, double) = map ? -1 - material->opacity : material->opacity;
    if (!map) return;
    const double numbers[] = {map->scale.at[0],  map->scale.at[1], map->offset.at[0],
                              map->offset.at[1], map->base,        map->gain,
                              map->wrap.u,       map->wrap.v,      map->filter,
                              map->channel,      map->uv_set};
    buffer_append(key, numbers, sizeof numbers);
    // The image is retained for as long as its mask is uploaded, so its address identifies it.
    *BUFFER_PUSH(*key, uint64_t) = (uintptr_t)map->source;
}

void casters_cache_key(const Description *description, Buffer *key) {
    *BUFFER_PUSH(*key, uint64_t) = description->light_count;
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
