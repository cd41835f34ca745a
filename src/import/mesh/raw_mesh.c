// Makes a Mesh of the lists that a PLY, STL or glTF reader has filled.
#include "import/mesh/raw_mesh.h"

#include "geometry/normals.h"

#include <stdlib.h>
#include <string.h>

bool raw_mesh_check_size(size_t vertex_count, size_t triangle_count, Error *error) {
    if (triangle_count > MESH_MAX_TRIANGLES)
        return FAIL(error, "it is past the limit of %d triangles", MESH_MAX_TRIANGLES);
    return vertex_count <= MESH_MAX_VERTICES ||
           FAIL(error, "it is past the limit of %d vertices", MESH_MAX_VERTICES);
}

static bool transform_positions(RawMesh *raw, const Transform *transform, Box *bounds,
                                Error *error) {
    Vector *positions = raw->positions.data;
    for (size_t i = 0; i < BUFFER_COUNT(raw->positions, Vector); i++) {
        positions[i] = transform_point(transform, positions[i]);
        if (!(vector_length(positions[i]) <= MESH_MAX_COORDINATE))
            return FAIL(error, "vertex %zu is not at a finite place within 1e15", i + 1);
        *bounds = box_including(*bounds, positions[i]);
    }
    return true;
}

static void reverse_winding(Buffer *list) {
    uint32_t *indices = list->data;
    for (size_t i = 0; i < BUFFER_COUNT(*list, uint32_t); i += 3) {
        const uint32_t second = indices[i + 1];
        indices[i + 1] = indices[i + 2];
        indices[i + 2] = second;
    }
}

void raw_mesh_reverse(RawMesh *raw) {
    reverse_winding(&raw->indices);
    reverse_winding(&raw->uv_indices);
    RawTangent *tangents = raw->tangents.data;
    for (size_t i = 0; i < BUFFER_COUNT(raw->tangents, RawTangent); i++)
        tangents[i].handedness *= -1;
}

static float finite_or_zero(double value) {
    return fabs(value) <= MESH_MAX_COORDINATE ? (float)value : 0;
}

// Returns whether every vertex has got a normal. The others keep a normal of zero.
static bool store_normals(const RawMesh *raw, const Transform *transform, Mesh *mesh) {
    const Transform for_normals = transform_for_normals(transform);
    const Vector *normals = raw->normals.data;
    size_t stored = 0;
    for (size_t i = 0; i < BUFFER_COUNT(raw->normals, Vector); i++) {
        const Vector normal = transform_direction(&for_normals, normals[i]);
        if (!isnormal(vector_dot(normal, normal))) continue;
        vector_store(vector_unit(normal), mesh->normals + 3 * i);
        stored++;
    }
    return stored == mesh->vertex_count;
}

// Stores none if any has no length or lies along its normal, so that all are computed later.
static void store_tangents(const RawMesh *raw, const Transform *transform, Mesh *mesh) {
    const RawTangent *given = raw->tangents.data;
    const Vector *normals = raw->normals.data;
    float *tangents = memory_alloc(mesh->vertex_count, sizeof(float[4]));
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const Vector direction = transform_direction(transform, given[i].direction);
        const Vector normal = normals ? vector_unit(normals[i]) : (Vector){0, 0, 0};
        const double cosine = vector_dot(vector_unit(given[i].direction), normal);
        if (!isnormal(vector_dot(direction, direction)) || fabs(cosine) > 1 - 1e-9) {
            free(tangents);
            return;
        }
        vector_store(vector_unit(direction), tangents + 4 * i);
        tangents[4 * i + 3] = given[i].handedness < 0 ? -1.0F : 1.0F;
    }
    mesh->tangents = tangents;
}

static Mesh *make_mesh(RawMesh *raw, Vector origin) {
    const size_t count = BUFFER_COUNT(raw->positions, Vector);
    Mesh *mesh = mesh_create((uint32_t)count, 0, raw->uvs.size, raw->colors.size);
    mesh_adopt_indices(mesh, raw->indices.data, (uint32_t)BUFFER_COUNT(raw->indices, uint32_t[3]));
    raw->indices = (Buffer){0};
    mesh->origin = origin;
    const Vector *positions = raw->positions.data;
    const double *colors = raw->colors.data, *uvs = raw->uvs.data;
    for (size_t i = 0; i < count; i++)
        vector_store(vector_sub(positions[i], origin), mesh->positions + 3 * i);
    for (size_t i = 0; mesh->colors && i < 3 * count; i++)
        mesh->colors[i] = colors[i] > 0 ? finite_or_zero(colors[i]) : 0;
    for (size_t i = 0; mesh->uvs && i < 2 * count; i++)
        mesh->uvs[i] = raw->uv_indices.size ? 0 : finite_or_zero(uvs[i]);
    const double *second_uvs = raw->second_uvs.data;
    if (raw->second_uvs.size) mesh->second_uvs = memory_alloc(count, sizeof(float[2]));
    for (size_t i = 0; mesh->second_uvs && i < 2 * count; i++)
        mesh->second_uvs[i] = finite_or_zero(second_uvs[i]);
    mesh_measure(mesh);
    // Computing normals takes much memory, so these are freed before it.
    buffer_free(&raw->positions);
    buffer_free(&raw->colors);
    return mesh;
}

// Returns a copy in which the normals that were zero are computed, and releases the mesh.
static Mesh *with_all_normals(Mesh *mesh, double crease) {
    Mesh *computed = mesh_with_normals(mesh, (Smoothing){WEIGHT_BY_ANGLE, crease, .weld = true});
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++) {
        const float *given = mesh->normals + (size_t)3 * mesh->indices[i];
        if (given[0] != 0 || given[1] != 0 || given[2] != 0)
            memcpy(computed->normals + (size_t)3 * computed->indices[i], given, sizeof(float[3]));
    }
    mesh_release(mesh);
    return computed;
}

// Returns a copy in which a vertex is split for each of its UVs, and releases the mesh.
static Mesh *with_corner_uvs(Mesh *mesh, const RawMesh *raw) {
    const double *uvs = raw->uvs.data;
    uint32_t *uv_of_vertex = NULL;
    Mesh *split = mesh_split(mesh, raw->uv_indices.data, &uv_of_vertex);
    for (size_t i = 0; i < (size_t)2 * split->vertex_count; i++)
        if (uv_of_vertex[i / 2] != UINT32_MAX)
            split->uvs[i] = finite_or_zero(uvs[(size_t)2 * uv_of_vertex[i / 2] + i % 2]);
    free(uv_of_vertex);
    mesh_release(mesh);
    return split;
}

Mesh *raw_mesh_finish(RawMesh *raw, const Transform *transform, double crease, Error *error) {
    Box bounds = EMPTY_BOX;
    Mesh *mesh = NULL;
    if (raw_mesh_check_size(BUFFER_COUNT(raw->positions, Vector),
                            BUFFER_COUNT(raw->indices, uint32_t[3]), error) &&
        transform_positions(raw, transform, &bounds, error)) {
        // A mirror would turn each triangle's front into its back, so this turns it back.
        if (transform_determinant(transform) < 0) raw_mesh_reverse(raw);
        mesh = make_mesh(raw, mesh_origin_for(bounds));
        if (raw->tangents.size) store_tangents(raw, transform, mesh);
        if (!store_normals(raw, transform, mesh)) mesh = with_all_normals(mesh, crease);
        if (raw->uv_indices.size) mesh = with_corner_uvs(mesh, raw);
    }
    raw_mesh_free(raw);
    return mesh;
}

void raw_mesh_free(RawMesh *raw) {
    buffer_free(&raw->positions);
    buffer_free(&raw->normals);
    buffer_free(&raw->colors);
    buffer_free(&raw->uvs);
    buffer_free(&raw->second_uvs);
    buffer_free(&raw->tangents);
    buffer_free(&raw->indices);
    buffer_free(&raw->uv_indices);
}
