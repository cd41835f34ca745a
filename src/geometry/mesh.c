// Allocates and frees meshes, splits their vertices, and checks their winding against their
// normals.
#include "geometry/mesh.h"

#include "geometry/corners.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

Mesh *mesh_create(uint32_t vertex_count, uint32_t triangle_count, bool uvs, bool colors) {
    static atomic_uint_fast64_t made;
    Mesh *mesh = memory_alloc(1, sizeof *mesh);
    *mesh = (Mesh){
        .references = 1,
        .serial = ++made,
        .vertex_count = vertex_count,
        .triangle_count = triangle_count,
        .positions = memory_alloc(vertex_count, sizeof(float[3])),
        .normals = memory_zeroed(vertex_count, sizeof(float[3])),
        .uvs = uvs ? memory_alloc(vertex_count, sizeof(float[2])) : NULL,
        .colors = colors ? memory_alloc(vertex_count, sizeof(float[3])) : NULL,
        .indices = memory_alloc(triangle_count, sizeof(uint32_t[3])),
    };
    return mesh;
}

void mesh_adopt_indices(Mesh *mesh, uint32_t *indices, uint32_t triangle_count) {
    free(mesh->indices);
    mesh->indices = indices;
    mesh->triangle_count = triangle_count;
}

void mesh_measure(Mesh *mesh) {
    Box bounds = EMPTY_BOX;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        bounds = box_including(bounds, vector_of(mesh->positions + 3 * i));
    mesh->bounds = bounds;
}

Mesh *mesh_retain(Mesh *mesh) {
    mesh->references++;
    return mesh;
}

void mesh_release(Mesh *mesh) {
    while (mesh && --mesh->references == 0) {
        Mesh *derived = mesh->with_tangents;
        if (mesh->gpu.data) mesh->gpu.release(mesh->gpu.data);
        free(mesh->positions);
        free(mesh->normals);
        free(mesh->uvs);
        free(mesh->second_uvs);
        free(mesh->colors);
        free(mesh->tangents);
        free(mesh->indices);
        free(mesh);
        mesh = derived;
    }
}

size_t mesh_bytes(const Mesh *mesh) {
    const size_t floats = 6U + (mesh->uvs ? 2U : 0U) + (mesh->second_uvs ? 2U : 0U) +
                          (mesh->colors ? 3U : 0U) + (mesh->tangents ? 4U : 0U);
    return mesh->vertex_count * floats * sizeof(float) + mesh->triangle_count * sizeof(uint32_t[3]);
}

Vector mesh_origin_for(Box bounds) {
    const Vector centre = box_centre(bounds);
    const bool far = vector_length(centre) > 4 * box_diagonal(bounds);
    return far ? centre : (Vector){0, 0, 0};
}

static void copy_vertex(Mesh *to, size_t target, const Mesh *from, size_t source) {
    memcpy(to->positions + 3 * target, from->positions + 3 * source, sizeof(float[3]));
    memcpy(to->normals + 3 * target, from->normals + 3 * source, sizeof(float[3]));
    if (from->uvs) memcpy(to->uvs + 2 * target, from->uvs + 2 * source, sizeof(float[2]));
    if (from->second_uvs)
        memcpy(to->second_uvs + 2 * target, from->second_uvs + 2 * source, sizeof(float[2]));
    if (from->tangents)
        memcpy(to->tangents + 4 * target, from->tangents + 4 * source, sizeof(float[4]));
    if (from->colors) memcpy(to->colors + 3 * target, from->colors + 3 * source, sizeof(float[3]));
}

Mesh *mesh_split(const Mesh *mesh, const uint32_t *corner_keys, uint32_t **vertex_keys) {
    const size_t corner_count = (size_t)3 * mesh->triangle_count;
    uint32_t *keys = memory_alloc(mesh->vertex_count, sizeof *keys);
    memset(keys, 0xFF, mesh->vertex_count * sizeof *keys);
    for (size_t i = 0; i < corner_count; i++) keys[mesh->indices[i]] = corner_keys[i];

    CornerIndex index = corner_index_create(mesh->vertex_count);
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        corner_index_add(&index, (Corner){.position = i, .normal = keys[i]});
    uint32_t *indices = memory_alloc(corner_count, sizeof *indices);
    for (size_t i = 0; i < corner_count; i++)
        indices[i] = corner_index_add(
            &index, (Corner){.position = mesh->indices[i], .normal = corner_keys[i]});

    Mesh *split = mesh_create(index.count, 0, mesh->uvs, mesh->colors);
    if (mesh->second_uvs) split->second_uvs = memory_alloc(index.count, sizeof(float[2]));
    if (mesh->tangents) split->tangents = memory_alloc(index.count, sizeof(float[4]));
    mesh_adopt_indices(split, indices, mesh->triangle_count);
    split->origin = mesh->origin;
    split->bounds = mesh->bounds;
    keys = memory_resize(keys, index.count, sizeof *keys);
    for (uint32_t i = 0; i < index.count; i++) {
        copy_vertex(split, i, mesh, index.entries[i].corner.position);
        keys[i] = index.entries[i].corner.normal;
    }
    corner_index_free(&index);
    *vertex_keys = keys;
    return split;
}

Vector mesh_facing(const Mesh *mesh, double *area) {
    Vector sum = {0, 0, 0};
    *area = 0;
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i += 3) {
        const Vector doubled = triangle_area_vector(mesh_corner(mesh, i), mesh_corner(mesh, i + 1),
                                                    mesh_corner(mesh, i + 2));
        sum = vector_add(sum, doubled);
        *area += vector_length(doubled) / 2;
    }
    return vector_scale(sum, 0.5);
}

// The cosine between a triangle's own normal and each of its vertices' normals.
static Vector normal_cosines(const Mesh *mesh, size_t first) {
    const Vector facing = vector_unit(triangle_area_vector(
        mesh_corner(mesh, first), mesh_corner(mesh, first + 1), mesh_corner(mesh, first + 2)));
    double cosines[3];
    for (size_t i = 0; i < 3; i++)
        cosines[i] =
            vector_dot(facing, vector_of(mesh->normals + (size_t)3 * mesh->indices[first + i]));
    return (Vector){cosines[0], cosines[1], cosines[2]};
}

uint32_t mesh_count_misturned(const Mesh *mesh) {
    uint32_t count = 0;
    for (size_t first = 0; first < (size_t)3 * mesh->triangle_count; first += 3) {
        const Vector cosines = normal_cosines(mesh, first);
        count += fmax(fmax(cosines.x, cosines.y), cosines.z) < -0.25;
    }
    return count;
}

void mesh_rewind(Mesh *mesh) {
    for (size_t first = 0; first < (size_t)3 * mesh->triangle_count; first += 3) {
        const Vector cosines = normal_cosines(mesh, first);
        if (cosines.x + cosines.y + cosines.z >= 0) continue;
        const uint32_t second = mesh->indices[first + 1];
        mesh->indices[first + 1] = mesh->indices[first + 2];
        mesh->indices[first + 2] = second;
    }
}
