// Colours a mesh's triangles by splitting their vertices, and divides a mesh among groups.
#include "import/mesh/by_triangle.h"

#include "base/buffer.h"
#include "geometry/corners.h"

#include <stdlib.h>
#include <string.h>

Mesh *mesh_colored_by_triangle(Mesh *mesh, const double *colors, const uint32_t *choices) {
    uint32_t *keys = memory_alloc(mesh->triangle_count, sizeof(uint32_t[3])), *chosen = NULL;
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++) keys[i] = choices[i / 3];
    Mesh *split = mesh_split(mesh, keys, &chosen);
    free(split->colors);
    split->colors = memory_zeroed(split->vertex_count, sizeof(float[3]));
    for (size_t i = 0; i < (size_t)3 * split->vertex_count; i++) {
        if (chosen[i / 3] == UINT32_MAX) continue;
        const double value = colors[(size_t)3 * chosen[i / 3] + i % 3];
        if (value > 0 && value <= MESH_MAX_COORDINATE) split->colors[i] = (float)value;
    }
    free(chosen);
    free(keys);
    mesh_release(mesh);
    return split;
}

// What a group takes from the whole mesh.
typedef struct {
    Buffer vertices; // uint32_t: each one's number in the whole mesh
    Buffer indices;  // uint32_t: places in `vertices`
} Selection;

static void gather(float *to, const float *from, size_t width, const Buffer *vertices) {
    const uint32_t *numbers = vertices->data;
    for (size_t i = 0; from && i < BUFFER_COUNT(*vertices, uint32_t); i++)
        memcpy(to + width * i, from + width * numbers[i], width * sizeof *to);
}

// Frees the selection.
static Mesh *selected(const Mesh *mesh, Selection *selection) {
    Buffer *vertices = &selection->vertices;
    Mesh *part =
        mesh_create((uint32_t)BUFFER_COUNT(*vertices, uint32_t), 0, mesh->uvs, mesh->colors);
    mesh_adopt_indices(part, selection->indices.data,
                       (uint32_t)BUFFER_COUNT(selection->indices, uint32_t[3]));
    part->origin = mesh->origin;
    gather(part->positions, mesh->positions, 3, vertices);
    gather(part->normals, mesh->normals, 3, vertices);
    gather(part->uvs, mesh->uvs, 2, vertices);
    gather(part->colors, mesh->colors, 3, vertices);
    mesh_measure(part);
    buffer_free(vertices);
    return part;
}

Mesh **mesh_divided(const Mesh *mesh, const uint32_t *groups, uint32_t group_count) {
    Selection *selections = memory_zeroed(group_count, sizeof *selections);
    // The index numbers each pair of a vertex and a group that uses the vertex.
    CornerIndex pairs = corner_index_create(mesh->vertex_count);
    // For each pair, the vertex's place in that group. There is at most a pair for each corner.
    uint32_t *places = memory_zeroed(mesh->triangle_count, sizeof(uint32_t[3]));
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++) {
        const uint32_t vertex = mesh->indices[i], group = groups[i / 3];
        Selection *selection = &selections[group];
        const uint32_t new_pair = pairs.count;
        const uint32_t pair = corner_index_add(&pairs, (Corner){.position = vertex, .uv = group});
        if (pair == new_pair) {
            places[pair] = (uint32_t)BUFFER_COUNT(selection->vertices, uint32_t);
            *BUFFER_PUSH(selection->vertices, uint32_t) = vertex;
        }
        *BUFFER_PUSH(selection->indices, uint32_t) = places[pair];
    }
    free(places);
    corner_index_free(&pairs);
    Mesh **parts = memory_zeroed(group_count, sizeof(Mesh *));
    for (size_t i = 0; i < group_count; i++)
        if (selections[i].indices.size) parts[i] = selected(mesh, &selections[i]);
    free(selections);
    return parts;
}
