// What every model fuzzer demands of a mesh: indices in range, and numbers that are finite.
#pragma once
#include "geometry/tangents.h"

#include <stdlib.h>

// Aborts unless the mesh is sound, with its tangents if it has UVs.
static inline void check_mesh(Mesh *given) {
    const Mesh *mesh = given->uvs ? mesh_with_tangents(given) : given;
    if (!mesh->triangle_count) abort();
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++)
        if (mesh->indices[i] >= mesh->vertex_count) abort();
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const double length = vector_length(vector_of(mesh->normals + 3 * i));
        if (!(fabs(length - 1) < 1e-3) ||
            !isfinite(vector_length(vector_of(mesh->positions + 3 * i))))
            abort();
        if ((mesh->uvs && !isfinite(mesh->uvs[2 * i] + mesh->uvs[2 * i + 1])) ||
            (mesh->second_uvs &&
             !isfinite(mesh->second_uvs[2 * i] + mesh->second_uvs[2 * i + 1])) ||
            (mesh->colors && !isfinite(vector_length(vector_of(mesh->colors + 3 * i)))))
            abort();
        if (mesh->tangents && !isfinite(vector_length(vector_of(mesh->tangents + 4 * i)))) abort();
    }
}
