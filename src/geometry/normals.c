// At each vertex, union-find joins the triangles that meet across smooth edges, and each such set
// gets the weighted mean of its face normals.
#include "geometry/normals.h"

#include "geometry/weld.h"

#include <stdlib.h>
#include <string.h>

// Faces whose normals have a cosine below this are the two sides of one sheet, and are never
// smoothed together.
#define BACK_TO_BACK (-0.9999)
// Lets an edge exactly at the crease angle stay smooth in spite of rounding.
#define CREASE_TOLERANCE 1e-5
// For a vertex that no triangle with an area uses.
#define FALLBACK_NORMAL ((Vector){0, 0, 1})
// Bounds the work at an edge that a great many faces share.
enum { MAX_FACES_AT_EDGE = 16 };

// One triangle's corner at the vertex. `root` is its parent in the union-find.
typedef struct {
    Vector normal, sum;
    double weight;
    uint32_t corner, group, root, result;
} Wedge;

// One of the two edges by which a wedge leaves the vertex.
typedef struct {
    uint32_t far_vertex, wedge;
    bool outgoing;
} Spoke;

typedef struct {
    const Surface *surface;
    Smoothing smoothing;
    double cos_crease, cos_half_crease;
    uint32_t *welded;
    Buffer wedges, spokes, *normals;
    uint32_t *corner_normals;
} Smoother;

static uint32_t *number_vertices(const Surface *surface, bool weld) {
    if (weld) return weld_vertices(surface->positions, surface->vertex_count);
    uint32_t *numbers = memory_alloc(surface->vertex_count, sizeof *numbers);
    for (uint32_t i = 0; i < surface->vertex_count; i++) numbers[i] = i;
    return numbers;
}

static uint32_t corner_after(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static Wedge wedge_at(const Smoother *smoother, uint32_t corner) {
    const Surface *surface = smoother->surface;
    const uint32_t next = corner_after(corner), previous = corner_after(next);
    const Vector at = vector_of(surface->positions + (size_t)3 * surface->indices[corner]);
    const Vector out =
        vector_sub(vector_of(surface->positions + (size_t)3 * surface->indices[next]), at);
    const Vector back =
        vector_sub(vector_of(surface->positions + (size_t)3 * surface->indices[previous]), at);
    const Vector across = vector_cross(out, back);
    const double size = vector_length(across);
    Wedge wedge = {.corner = corner,
                   .group = surface->groups ? surface->groups[corner / 3] : GROUP_BY_CREASE,
                   .result = UINT32_MAX};
    // A triangle with no area has no normal, so its weight stays 0.
    if (size * size <= 1e-18 * vector_dot(out, out) * vector_dot(back, back)) return wedge;
    wedge.normal = vector_scale(across, 1 / size);
    switch (smoother->smoothing.weighting) {
    case WEIGHT_BY_ANGLE: wedge.weight = atan2(size, vector_dot(out, back)); break;
    case WEIGHT_BY_AREA: wedge.weight = size; break;
    case WEIGHT_UNIFORMLY: wedge.weight = 1; break;
    }
    return wedge;
}

// The usual case, which needs no look at the edges: no crease can pass through this vertex.
static bool all_smooth(const Smoother *smoother, const Wedge *wedges, uint32_t count) {
    Vector sum = {0, 0, 0};
    double weight = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (wedges[i].group != wedges[0].group || wedges[i].group == GROUP_FLAT) return false;
        sum = vector_add(sum, vector_scale(wedges[i].normal, wedges[i].weight));
        weight += wedges[i].weight;
    }
    if (vector_length(sum) < 1e-3 * weight) return false;
    if (smoother->smoothing.crease >= 180) return true;
    const Vector mean = vector_unit(sum);
    for (uint32_t i = 0; i < count; i++)
        if (wedges[i].weight > 0 && vector_dot(wedges[i].normal, mean) < smoother->cos_half_crease)
            return false;
    return true;
}

static uint32_t root_of(Wedge *wedges, uint32_t wedge) {
    while (wedges[wedge].root != wedge) {
        wedges[wedge].root = wedges[wedges[wedge].root].root;
        wedge = wedges[wedge].root;
    }
    return wedge;
}

static bool smooth_between(const Smoother *smoother, const Wedge *a, const Wedge *b) {
    if (a->group != b->group || a->group == GROUP_FLAT) return false;
    const double cosine = vector_dot(a->normal, b->normal);
    const uint32_t *indices = smoother->surface->indices;
    const bool grouped = a->group != GROUP_BY_CREASE && indices[a->corner] == indices[b->corner];
    return cosine > BACK_TO_BACK && (grouped || cosine >= smoother->cos_crease - CREASE_TOLERANCE);
}

static int compare_spokes(const void *left, const void *right) {
    const Spoke *a = left, *b = right;
    if (a->far_vertex != b->far_vertex) return a->far_vertex < b->far_vertex ? -1 : 1;
    return (a->wedge > b->wedge) - (a->wedge < b->wedge);
}

static void join_across_smooth_edges(Smoother *smoother, Wedge *wedges, uint32_t count) {
    smoother->spokes.size = 0;
    Spoke *spokes = buffer_extend(&smoother->spokes, sizeof(Spoke[2]) * count);
    size_t spoke_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        wedges[i].root = i;
        if (wedges[i].weight == 0 || wedges[i].group == GROUP_FLAT) continue;
        const uint32_t next = corner_after(wedges[i].corner), *indices = smoother->surface->indices;
        spokes[spoke_count++] = (Spoke){smoother->welded[indices[next]], i, true};
        spokes[spoke_count++] = (Spoke){smoother->welded[indices[corner_after(next)]], i, false};
    }
    qsort(spokes, spoke_count, sizeof *spokes, compare_spokes);
    for (size_t i = 0; i < spoke_count; i++) {
        for (size_t j = i + 1; j < spoke_count && j < i + MAX_FACES_AT_EDGE; j++) {
            const Spoke a = spokes[i], b = spokes[j];
            if (a.far_vertex != b.far_vertex) break;
            if (a.outgoing != b.outgoing &&
                smooth_between(smoother, &wedges[a.wedge], &wedges[b.wedge]))
                wedges[root_of(wedges, a.wedge)].root = root_of(wedges, b.wedge);
        }
    }
}

static void smooth_vertex(Smoother *smoother, const uint32_t *corners, uint32_t count) {
    smoother->wedges.size = 0;
    Wedge *wedges = buffer_extend(&smoother->wedges, count * sizeof *wedges);
    for (uint32_t i = 0; i < count; i++) wedges[i] = wedge_at(smoother, corners[i]);
    if (!all_smooth(smoother, wedges, count)) join_across_smooth_edges(smoother, wedges, count);
    for (uint32_t i = 0; i < count; i++) {
        Wedge *root = &wedges[root_of(wedges, i)];
        root->sum = vector_add(root->sum, vector_scale(wedges[i].normal, wedges[i].weight));
    }
    for (uint32_t i = 0; i < count; i++) {
        Wedge *root = &wedges[root_of(wedges, i)];
        if (root->result == UINT32_MAX) {
            root->result = (uint32_t)BUFFER_COUNT(*smoother->normals, float[3]);
            const bool directed = vector_dot(root->sum, root->sum) > 0;
            vector_store(directed ? vector_unit(root->sum) : FALLBACK_NORMAL,
                         buffer_extend(smoother->normals, sizeof(float[3])));
        }
        smoother->corner_normals[wedges[i].corner] = root->result;
    }
}

uint32_t *normals_compute(const Surface *surface, Smoothing smoothing, Buffer *normals) {
    const uint32_t corner_count = 3 * surface->triangle_count;
    Smoother smoother = {
        .surface = surface,
        .smoothing = smoothing,
        .cos_crease = cos(smoothing.crease * RADIANS_PER_DEGREE),
        .cos_half_crease = cos(smoothing.crease / 2 * RADIANS_PER_DEGREE),
        .welded = number_vertices(surface, smoothing.weld),
        .normals = normals,
        .corner_normals = memory_alloc(corner_count, sizeof(uint32_t)),
    };
    // A counting sort of the corners by vertex.
    uint32_t *ends = memory_zeroed((size_t)surface->vertex_count + 1, sizeof *ends);
    uint32_t *corners = memory_zeroed(corner_count, sizeof *corners);
    for (uint32_t i = 0; i < corner_count; i++) ends[smoother.welded[surface->indices[i]] + 1]++;
    for (uint32_t i = 0; i < surface->vertex_count; i++) ends[i + 1] += ends[i];
    for (uint32_t i = 0; i < corner_count; i++)
        corners[ends[smoother.welded[surface->indices[i]]]++] = i;
    for (uint32_t i = 0, start = 0; i < surface->vertex_count; start = ends[i++])
        if (ends[i] > start) smooth_vertex(&smoother, corners + start, ends[i] - start);
    free(ends);
    free(corners);
    free(smoother.welded);
    buffer_free(&smoother.wedges);
    buffer_free(&smoother.spokes);
    return smoother.corner_normals;
}

Mesh *mesh_with_normals(const Mesh *mesh, Smoothing smoothing) {
    const Surface surface = {.positions = mesh->positions,
                             .indices = mesh->indices,
                             .vertex_count = mesh->vertex_count,
                             .triangle_count = mesh->triangle_count};
    Buffer normals = {0};
    uint32_t *corner_normals = normals_compute(&surface, smoothing, &normals), *chosen = NULL;
    Mesh *copy = mesh_split(mesh, corner_normals, &chosen);
    for (size_t i = 0; normals.data && i < copy->vertex_count; i++) {
        float *normal = copy->normals + 3 * i;
        if (chosen[i] != UINT32_MAX)
            memcpy(normal, (const float *)normals.data + (size_t)3 * chosen[i], sizeof(float[3]));
        else if (vector_length(vector_of(normal)) == 0)
            vector_store(FALLBACK_NORMAL, normal);
    }
    free(chosen);
    free(corner_normals);
    buffer_free(&normals);
    return copy;
}
