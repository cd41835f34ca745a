// Checks that a mesh is closed, faces outwards and does not pass through itself.
#include "geometry/closed.h"

#include "geometry/crossing.h"
#include "geometry/weld.h"

#include <stdlib.h>

// An edge as one triangle runs along it, filed under the lower of its two vertices.
typedef struct {
    uint32_t higher, triangle;
    bool rising;
} Edge;

// Bounds the work at a vertex where a great many edges meet.
enum { MAX_EDGES_AT_VERTEX = 2048 };

static bool is_collapsed(const uint32_t corners[3]) {
    return corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0];
}

static uint32_t piece_of(uint32_t *pieces, uint32_t triangle) {
    while (pieces[triangle] != triangle) triangle = pieces[triangle] = pieces[pieces[triangle]];
    return triangle;
}

// Joins the triangles along these edges. Fails unless each has one twin, which runs the other way.
static bool pair_edges(const Edge *edges, uint32_t count, uint32_t *pieces) {
    if (count > MAX_EDGES_AT_VERTEX) return false;
    for (const Edge *edge = edges; edge < edges + count; edge++) {
        uint32_t twins = 0;
        for (const Edge *other = edges; other < edges + count; other++) {
            if (other == edge || other->higher != edge->higher) continue;
            if (other->rising == edge->rising) return false;
            twins++;
            if (!edge->rising) continue;
            const uint32_t piece = piece_of(pieces, other->triangle);
            pieces[piece_of(pieces, edge->triangle)] = piece;
        }
        if (twins != 1) return false;
    }
    return true;
}

static uint32_t lower_of(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

// A counting sort. `ends` starts as zeros, and is left with where each vertex's edges end.
static Edge *file_edges(const Mesh *mesh, const uint32_t *corners, uint32_t *ends) {
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
        const uint32_t *at = corners + (size_t)3 * t;
        for (int i = 0; i < 3 && !is_collapsed(at); i++)
            ends[lower_of(at[i], at[(i + 1) % 3]) + 1]++;
    }
    for (uint32_t i = 0; i < mesh->vertex_count; i++) ends[i + 1] += ends[i];
    Edge *edges = memory_zeroed(mesh->triangle_count, sizeof(Edge[3]));
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
        const uint32_t *at = corners + (size_t)3 * t;
        for (int i = 0; i < 3 && !is_collapsed(at); i++) {
            const uint32_t from = at[i], to = at[(i + 1) % 3];
            edges[ends[lower_of(from, to)]++] = (Edge){from < to ? to : from, t, from < to};
        }
    }
    return edges;
}

// Labels each triangle with its connected piece, by union-find. Fails if a piece is not closed.
static bool find_closed_pieces(const Mesh *mesh, const uint32_t *corners, uint32_t *pieces) {
    const uint32_t count = mesh->triangle_count;
    uint32_t *ends = memory_zeroed((size_t)mesh->vertex_count + 1, sizeof *ends);
    Edge *edges = file_edges(mesh, corners, ends);
    for (uint32_t t = 0; t < count; t++) pieces[t] = t;
    bool closed = true;
    for (uint32_t i = 0, start = 0; closed && i < mesh->vertex_count; start = ends[i++])
        closed = pair_edges(edges + start, ends[i] - start, pieces);
    for (uint32_t t = 0; t < count; t++) pieces[t] = piece_of(pieces, t);
    free(edges);
    free(ends);
    return closed;
}

// Six times the volume between a triangle and a point, above 0 if it faces away from the point.
static double cone_volume(const Mesh *mesh, size_t triangle, Vector apex) {
    const Vector corner = mesh_corner(mesh, 3 * triangle);
    return vector_dot(vector_sub(corner, apex),
                      triangle_area_vector(corner, mesh_corner(mesh, 3 * triangle + 1),
                                           mesh_corner(mesh, 3 * triangle + 2)));
}

// A quick proof that is enough for most simple shapes. If every triangle of a closed mesh faces
// away from its centre, a ray from outside must enter through a front face.
static bool faces_away_from_its_centre(const Mesh *mesh) {
    const Vector centre = box_centre(mesh->bounds);
    for (size_t t = 0; t < mesh->triangle_count; t++)
        if (cone_volume(mesh, t, centre) < 0) return false;
    return true;
}

static bool any_piece_is_inside_out(const Mesh *mesh, const uint32_t *pieces) {
    double *volumes = memory_zeroed(mesh->triangle_count, sizeof *volumes);
    for (size_t t = 0; t < mesh->triangle_count; t++)
        volumes[pieces[t]] += cone_volume(mesh, t, mesh_corner(mesh, (size_t)3 * pieces[t]));
    bool any = false;
    for (size_t t = 0; t < mesh->triangle_count; t++) any |= volumes[t] < 0;
    free(volumes);
    return any;
}

static bool examine(const Mesh *mesh) {
    // The area vectors of a closed mesh add up to zero, so this rejects most open meshes at once.
    double area = 0;
    const Vector facing = mesh_facing(mesh, &area);
    if (vector_length(facing) > 1e-6 * area) return false;
    uint32_t *welded = weld_vertices(mesh->positions, mesh->vertex_count);
    uint32_t *corners = memory_zeroed(mesh->triangle_count, sizeof(uint32_t[3]));
    uint32_t *pieces = memory_zeroed(mesh->triangle_count, sizeof *pieces);
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++)
        corners[i] = welded[mesh->indices[i]];
    const bool hides =
        find_closed_pieces(mesh, corners, pieces) &&
        (faces_away_from_its_centre(mesh) ||
         (!any_piece_is_inside_out(mesh, pieces) && !mesh_may_cross_itself(mesh, corners, pieces)));
    free(pieces);
    free(corners);
    free(welded);
    return hides;
}

bool mesh_hides_its_backs(Mesh *mesh) {
    if (mesh->backs == BACKS_UNEXAMINED)
        mesh->backs = examine(mesh) ? BACKS_HIDDEN : BACKS_MAY_SHOW;
    return mesh->backs == BACKS_HIDDEN;
}
