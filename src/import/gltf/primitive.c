// Makes a Mesh of a glTF primitive's accessors.
#include "import/gltf/primitive.h"

#include "import/mesh/raw_mesh.h"

// The place in the primitive's list of vertices that one corner of one triangle has.
static size_t place_of(GltfMode mode, size_t triangle, size_t corner) {
    if (mode == GLTF_TRIANGLES) return 3 * triangle + corner;
    if (mode == GLTF_TRIANGLE_FAN) return corner ? triangle + corner : 0;
    // Every other triangle of a strip is reversed, so that all are wound alike.
    return triangle + (triangle % 2 && corner < 2 ? 1 - corner : corner);
}

static bool read_triangles(const GltfPrimitive *primitive, Buffer *indices, Error *error) {
    const GltfAccessor *given = primitive->indices.name ? &primitive->indices : NULL;
    const uint32_t vertex_count = primitive->attributes[GLTF_POSITIONS].count;
    const uint32_t length = given ? given->count : vertex_count;
    if (primitive->mode == GLTF_TRIANGLES && length % 3)
        return FAIL(error, "its %u corners are not a multiple of three", length);
    if (given && given->width != 1) return FAIL(error, "its indices are not of the type SCALAR");
    if (length < 3) return FAIL(error, "it has no triangles");
    const size_t count = primitive->mode == GLTF_TRIANGLES ? length / 3 : length - 2;
    if (!raw_mesh_check_size(vertex_count, count, error)) return false;

    Buffer list = {0};
    bool sound = !given || gltf_accessor_read(given, 1, &list, error);
    const double *listed = list.data;
    uint32_t *next = sound ? buffer_extend(indices, count * sizeof(uint32_t[3])) : NULL;
    for (size_t triangle = 0; sound && triangle < count; triangle++) {
        for (size_t corner = 0; sound && corner < 3; corner++) {
            const size_t place = place_of(primitive->mode, triangle, corner);
            const double index = listed ? listed[place] : (double)place;
            if (scalar_is_index(index, vertex_count))
                *next++ = (uint32_t)index;
            else
                sound = FAIL(error, "it has an index out of range: %.10g, with %u vertices", index,
                             vertex_count);
        }
    }
    buffer_free(&list);
    return sound;
}

static void transform_uvs(const Buffer *list, const Transform *transform) {
    double *uvs = list->data;
    for (size_t i = 0; i < BUFFER_COUNT(*list, double); i += 2) {
        const Vector uv = transform_point(transform, (Vector){uvs[i], uvs[i + 1], 0});
        uvs[i] = uv.x;
        uvs[i + 1] = uv.y;
    }
}

// Adds a target's weighted displacements to the first `moved` of each vertex's `width` numbers.
static bool morph(const GltfAccessor *displacements, double weight, uint32_t moved, uint32_t width,
                  const Buffer *list, Error *error) {
    const uint32_t count = (uint32_t)(BUFFER_COUNT(*list, double) / width);
    Buffer read = {0};
    const bool sound = gltf_attribute_read(displacements, count, moved, &read, error);
    const double *steps = read.data;
    double *numbers = list->data;
    for (size_t i = 0; sound && i < BUFFER_COUNT(read, double); i++)
        numbers[i / moved * width + i % moved] += weight * steps[i];
    buffer_free(&read);
    return sound;
}

static bool read_attributes(const GltfPrimitive *primitive, RawMesh *raw, Error *error) {
    const struct {
        Buffer *list;
        uint32_t width;
    } places[GLTF_ATTRIBUTES] = {
        [GLTF_POSITIONS] = {&raw->positions, 3},   [GLTF_NORMALS] = {&raw->normals, 3},
        [GLTF_COLORS] = {&raw->colors, 3},         [GLTF_UVS] = {&raw->uvs, 2},
        [GLTF_SECOND_UVS] = {&raw->second_uvs, 2}, [GLTF_TANGENTS] = {&raw->tangents, 4},
    };
    const uint32_t count = primitive->attributes[GLTF_POSITIONS].count;
    for (size_t i = 0; i < GLTF_ATTRIBUTES; i++) {
        Buffer *list = places[i].list;
        // A morph target moves a tangent's direction, but not its handedness.
        const uint32_t width = places[i].width, moved = i == GLTF_TANGENTS ? 3 : width;
        bool sound = gltf_attribute_read(&primitive->attributes[i], count, width, list, error);
        for (size_t j = 0; sound && list->size && j < primitive->target_count; j++) {
            const GltfTarget *target = &primitive->targets[j];
            sound = morph(&target->attributes[i], target->weight, moved, width, list, error);
        }
        if (sound) continue;
        if (i != GLTF_TANGENTS) return false;
        // Tangents that cannot be read are computed, as missing ones are.
        buffer_free(list);
    }
    return true;
}

Mesh *gltf_primitive_mesh(const GltfPrimitive *primitive, Error *error) {
    RawMesh raw = {0};
    if (!read_triangles(primitive, &raw.indices, error) ||
        !read_attributes(primitive, &raw, error) ||
        (primitive->skin.influence_count && !gltf_skin_apply(&primitive->skin, &raw, error))) {
        raw_mesh_free(&raw);
        return NULL;
    }
    transform_uvs(&raw.uvs, &primitive->uv_transforms[0]);
    transform_uvs(&raw.second_uvs, &primitive->uv_transforms[1]);
    // The specification asks for flat shading where a primitive has no normals.
    const double crease = primitive->attributes[GLTF_NORMALS].name ? DEFAULT_CREASE : 0;
    return raw_mesh_finish(&raw, &primitive->transform, crease, error);
}
