// Orients each connected surface by a flood fill across the edges that two triangles share.
#include "geometry/facing.h"

#include "geometry/corners.h"
#include "geometry/weld.h"

#include <stdlib.h>

// The triangles of all the meshes. Side i runs from corner i to the next corner of its triangle.
typedef struct {
    uint32_t corner_count, vertex_count;
    float *positions;   // three numbers a vertex
    uint32_t *indices;  // for each corner: its place in `positions`
    uint32_t *vertices; // for each corner; corners at one place have the same
    uint32_t *across;   // for each side: the neighbouring triangle's side, or NO_INDEX
    int *signs;         // for each triangle: 1 to keep it, -1 to reverse it, 0 until it is reached
    uint32_t *queue;    // of triangles
} Triangles;

static uint32_t next_corner(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static void gather_corners(Triangles *all, const Mesh *const *meshes, size_t count) {
    for (size_t m = 0; m < count; m++) {
        all->corner_count += 3 * meshes[m]->triangle_count;
        all->vertex_count += meshes[m]->vertex_count;
    }
    all->positions = memory_alloc(all->vertex_count, sizeof(float[3]));
    all->indices = memory_zeroed(all->corner_count, sizeof *all->indices);
    for (size_t m = 0, corner = 0, vertex = 0; m < count; m++) {
        const Mesh *mesh = meshes[m];
        const Vector offset = vector_sub(mesh->origin, meshes[0]->origin);
        for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++)
            all->indices[corner++] = (uint32_t)vertex + mesh->indices[i];
        for (size_t i = 0; i < mesh->vertex_count; i++)
            vector_store(vector_add(offset, vector_of(mesh->positions + 3 * i)),
                         all->positions + 3 * vertex++);
    }
    uint32_t *welded = weld_vertices(all->positions, all->vertex_count);
    all->vertices = memory_zeroed(all->corner_count, sizeof *all->vertices);
    for (size_t i = 0; i < all->corner_count; i++) all->vertices[i] = welded[all->indices[i]];
    free(welded);
}

static Vector position_of(const Triangles *all, uint32_t corner) {
    return vector_of(all->positions + (size_t)3 * all->indices[corner]);
}

// An edge with three or more triangles does not say how they should be wound, so it joins none.
static void find_neighbors(Triangles *all) {
    const uint32_t *vertices = all->vertices;
    struct {
        uint32_t uses, sides[2];
    } *edges = memory_zeroed(all->corner_count, sizeof *edges);
    all->across = memory_alloc(all->corner_count, sizeof *all->across);
    CornerIndex index = corner_index_create(all->vertex_count);
    for (uint32_t side = 0; side < all->corner_count; side++) {
        const uint32_t a = vertices[side], b = vertices[next_corner(side)];
        const uint32_t opposite = vertices[next_corner(next_corner(side))];
        all->across[side] = NO_INDEX;
        if (a == b || a == opposite || b == opposite) continue;
        const uint32_t edge =
            corner_index_add(&index, (Corner){.position = a < b ? a : b, .uv = a < b ? b : a});
        edges[edge].sides[edges[edge].uses++ % 2] = side;
    }
    for (uint32_t edge = 0; edge < index.count; edge++) {
        const uint32_t a = edges[edge].sides[0], b = edges[edge].sides[1];
        // A triangle that is listed twice is not its own neighbour.
        if (edges[edge].uses != 2 ||
            vertices[next_corner(next_corner(a))] == vertices[next_corner(next_corner(b))])
            continue;
        all->across[a] = b;
        all->across[b] = a;
    }
    corner_index_free(&index);
    free(edges);
}

// The facing of the surface that the triangle `seed` belongs to.
static Vector facing_of_surface(const Triangles *all, uint32_t seed) {
    Vector facing = {0, 0, 0};
    double balance = 0; // the area that is wound as the seed is, less the rest
    all->signs[seed] = 1;
    all->queue[0] = seed;
    for (uint32_t head = 0, tail = 1; head < tail; head++) {
        const uint32_t triangle = all->queue[head];
        const int sign = all->signs[triangle];
        const uint32_t first = 3 * triangle;
        const Vector doubled = triangle_area_vector(
            position_of(all, first), position_of(all, first + 1), position_of(all, first + 2));
        facing = vector_add(facing, vector_scale(doubled, sign));
        balance += sign * vector_length(doubled);
        for (uint32_t side = first; side < first + 3; side++) {
            const uint32_t other = all->across[side];
            if (other == NO_INDEX || all->signs[other / 3]) continue;
            // Neighbours that are wound alike run along their edge in opposite directions.
            all->signs[other / 3] = all->vertices[side] == all->vertices[other] ? -sign : sign;
            all->queue[tail++] = other / 3;
        }
    }
    return vector_scale(facing, balance < 0 ? -0.5 : 0.5);
}

Vector facing_when_oriented(const Mesh *const *meshes, size_t count) {
    Triangles all = {0};
    gather_corners(&all, meshes, count);
    find_neighbors(&all);
    const uint32_t triangle_count = all.corner_count / 3;
    all.signs = memory_zeroed(triangle_count, sizeof *all.signs);
    all.queue = memory_alloc(triangle_count, sizeof *all.queue);
    Vector facing = {0, 0, 0};
    for (uint32_t seed = 0; seed < triangle_count; seed++)
        if (!all.signs[seed]) facing = vector_add(facing, facing_of_surface(&all, seed));
    free(all.positions);
    free(all.indices);
    free(all.vertices);
    free(all.across);
    free(all.signs);
    free(all.queue);
    return facing;
}
