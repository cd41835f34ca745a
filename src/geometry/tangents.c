// A vertex's tangent is the angle-weighted mean of its triangles' U directions, each projected onto
// the plane of the vertex's normal.
#include "geometry/tangents.h"

#include <cglm/vec3.h>
#include <stdlib.h>

// The directions in which U and V grow across one triangle; zero where its UVs have no area.
static void uv_directions(const Mesh *mesh, size_t first, Vector *along_u, Vector *along_v) {
    const float *a = mesh->uvs + (size_t)2 * mesh->indices[first];
    const float *b = mesh->uvs + (size_t)2 * mesh->indices[first + 1];
    const float *c = mesh->uvs + (size_t)2 * mesh->indices[first + 2];
    const double u1 = (double)b[0] - a[0], v1 = (double)b[1] - a[1];
    const double u2 = (double)c[0] - a[0], v2 = (double)c[1] - a[1];
    const double sign = (u1 * v2 > u2 * v1) - (u1 * v2 < u2 * v1);
    const Vector e1 = vector_sub(mesh_corner(mesh, first + 1), mesh_corner(mesh, first));
    const Vector e2 = vector_sub(mesh_corner(mesh, first + 2), mesh_corner(mesh, first));
    *along_u = vector_unit(vector_sub(vector_scale(e1, v2 * sign), vector_scale(e2, v1 * sign)));
    *along_v = vector_unit(vector_sub(vector_scale(e2, u1 * sign), vector_scale(e1, u2 * sign)));
}

static double corner_angle(const Mesh *mesh, size_t first, size_t corner) {
    const Vector at = mesh_corner(mesh, first + corner);
    const Vector out = vector_sub(mesh_corner(mesh, first + (corner + 1) % 3), at);
    const Vector back = vector_sub(mesh_corner(mesh, first + (corner + 2) % 3), at);
    return atan2(vector_length(vector_cross(out, back)), vector_dot(out, back));
}

static Mesh *split_by_handedness(const Mesh *mesh) {
    const size_t corner_count = (size_t)3 * mesh->triangle_count;
    uint32_t *mirrored = memory_alloc(corner_count, sizeof *mirrored), *vertex_mirrored = NULL;
    for (size_t first = 0; first < corner_count; first += 3) {
        Vector along_u, along_v;
        uv_directions(mesh, first, &along_u, &along_v);
        for (size_t i = first; i < first + 3; i++) {
            const Vector normal = vector_of(mesh->normals + (size_t)3 * mesh->indices[i]);
            mirrored[i] = vector_dot(vector_cross(along_u, along_v), normal) < 0;
        }
    }
    Mesh *split = mesh_split(mesh, mirrored, &vertex_mirrored);
    split->tangents = memory_zeroed(split->vertex_count, sizeof(float[4]));
    for (size_t i = 0; i < split->vertex_count; i++)
        split->tangents[4 * i + 3] = vertex_mirrored[i] ? -1.0F : 1.0F;
    free(mirrored);
    free(vertex_mirrored);
    return split;
}

Mesh *mesh_with_tangents(Mesh *mesh) {
    if (mesh->tangents) return mesh;
    if (mesh->with_tangents) return mesh->with_tangents;
    Mesh *split = split_by_handedness(mesh);
    for (size_t first = 0; first < (size_t)3 * split->triangle_count; first += 3) {
        Vector along_u, along_v;
        uv_directions(split, first, &along_u, &along_v);
        for (size_t corner = 0; corner < 3; corner++) {
            const size_t vertex = split->indices[first + corner];
            const Vector normal = vector_of(split->normals + 3 * vertex);
            vec3 flattened;
            vector_store(
                vector_unit(vector_sub(along_u, vector_scale(normal, vector_dot(normal, along_u)))),
                flattened);
            glm_vec3_muladds(flattened, (float)corner_angle(split, first, corner),
                             split->tangents + 4 * vertex);
        }
    }
    for (size_t i = 0; i < split->vertex_count; i++) glm_vec3_normalize(split->tangents + 4 * i);
    mesh->with_tangents = split;
    return split;
}
