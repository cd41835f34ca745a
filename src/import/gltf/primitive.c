// Makes a Mesh of a glTF primitive's accessors.
#include "import/gltf/primitive.h"

#include "import/mesh/raw_mesh.h"

static bool read_attribute(const GltfAccessor *accessor, uint32_t vertex_count, uint32_t width,
                           Buffer *numbers, Error *error) {
    if (!accessor->name) return true;
    if (accessor->count != vertex_count)
        return FAIL(error, "its attributes differ in length: it has %u positions but %u %s",
                    vertex_count, accessor->count, accessor->name);
    return gltf_accessor_read(accessor, width, numbers, error);
}

// The place in the primitive's list of vertices that one corner of one triangle has.
static size_t place_of(GltfMode mode, size_t triangle, size_t corner) {
    if (mode == GLTF_TRIANGLES) return 3 * triangle + corner;
    if (mode == GLTF_TRIANGLE_FAN) return corner ? triangle + corner : 0;
    // Every other triangle of a strip is reversed, so that all are wound alike.
    return triangle + (triangle % 2 && corner < 2 ? 1 - corner : corner);
}

static bool read_triangles(const GltfPrimitive *primitive, Buffer *indices, Error *error) {
    const GltfAccessor *given = primitive->indices.name ? &primitive->indices : NULL;
    const uint32_t vertex_count = primitive->positions.count;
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

Mesh *gltf_primitive_mesh(const GltfPrimitive *primitive, Error *error) {
    const uint32_t count = primitive->positions.count;
    RawMesh raw = {0};
    if (!read_triangles(primitive, &raw.indices, error) ||
        !gltf_accessor_read(&primitive->positions, 3, &raw.positions, error) ||
        !read_attribute(&primitive->normals, count, 3, &raw.normals, error) ||
        !read_attribute(&primitive->colors, count, 3, &raw.colors, error) ||
        !read_attribute(&primitive->uvs, count, 2, &raw.uvs, error)) {
        raw_mesh_free(&raw);
        return NULL;
    }
    transform_uvs(&raw.uvs, &primitive->uv_transform);
    // The specification asks for flat shading where a primitive has no normals.
    const double crease = primitive->normals.name ? DEFAULT_CREASE : 0;
    return raw_mesh_finish(&raw, &primitive->transform, crease, error);
}
