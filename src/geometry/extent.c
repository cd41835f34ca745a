// Guesses the extent from histograms of area along each axis, and then checks every triangle.
#include "geometry/extent.h"

enum { BINS = 256, MAX_SAMPLED = 4096, MIN_SHRINK_FACTOR = 5 };
// The outliers may hold at most this share of the area.
#define STRAY_SHARE 0.01

typedef struct {
    Box bounds;
    double area;
} Patch;

static Patch patch_of(const Mesh *mesh, size_t triangle) {
    Vector p[3];
    Box bounds = EMPTY_BOX;
    for (size_t i = 0; i < 3; i++) {
        p[i] = vector_add(mesh->origin, mesh_corner(mesh, 3 * triangle + i));
        bounds = box_including(bounds, p[i]);
    }
    return (Patch){bounds, vector_length(triangle_area_vector(p[0], p[1], p[2]))};
}

static void add_to(double areas[BINS], double offset, double span, double area) {
    areas[span > 0 ? (int)fmin(fmax(offset / span * BINS, 0), BINS - 1) : 0] += area;
}

// The share of the axis that can be cut from one end, losing at most STRAY_SHARE of the area.
static double empty_end(const double areas[BINS], double total, bool from_the_top) {
    int bin = 0;
    for (double sum = 0; bin < BINS - 1; bin++) {
        sum += areas[from_the_top ? BINS - 1 - bin : bin];
        if (sum > STRAY_SHARE * total) break;
    }
    return (double)bin / BINS;
}

// The box that holds most of the area of a sample of the triangles. For most models this cheap test
// shows that there are no outliers.
static Box likely_extent(const Mesh *const *meshes, size_t count, Box whole) {
    const Vector span = vector_sub(whole.high, whole.low);
    double x[BINS] = {0}, y[BINS] = {0}, z[BINS] = {0}, total = 0;
    for (size_t m = 0; m < count; m++) {
        const size_t stride = meshes[m]->triangle_count / MAX_SAMPLED + 1;
        for (size_t t = 0; t < meshes[m]->triangle_count; t += stride) {
            const Patch patch = patch_of(meshes[m], t);
            const Vector at = vector_sub(box_centre(patch.bounds), whole.low);
            const double area = patch.area * (double)stride;
            add_to(x, at.x, span.x, area);
            add_to(y, at.y, span.y, area);
            add_to(z, at.z, span.z, area);
            total += area;
        }
    }
    return (Box){{whole.low.x + span.x * empty_end(x, total, false),
                  whole.low.y + span.y * empty_end(y, total, false),
                  whole.low.z + span.z * empty_end(z, total, false)},
                 {whole.high.x - span.x * empty_end(x, total, true),
                  whole.high.y - span.y * empty_end(y, total, true),
                  whole.high.z - span.z * empty_end(z, total, true)}};
}

size_t extent_without_strays(const Mesh *const *meshes, size_t count, Box *box) {
    Box whole = EMPTY_BOX;
    for (size_t m = 0; m < count; m++)
        whole = box_union(whole, (Box){vector_add(meshes[m]->origin, meshes[m]->bounds.low),
                                       vector_add(meshes[m]->origin, meshes[m]->bounds.high)});
    const Box likely = likely_extent(meshes, count, whole);
    const double small = box_diagonal(whole) / MIN_SHRINK_FACTOR;
    if (!(box_diagonal(likely) < small)) return 0;

    // A triangle that reaches near the likely box is kept, so that a mast or a wire is never cut
    // off.
    const Vector centre = box_centre(likely);
    double kept_area = 0, stray_area = 0, farthest_kept = 0, nearest_stray = INFINITY;
    size_t strays = 0;
    *box = EMPTY_BOX;
    for (size_t m = 0; m < count; m++) {
        for (size_t t = 0; t < meshes[m]->triangle_count; t++) {
            const Patch patch = patch_of(meshes[m], t);
            const double distance = vector_length(vector_sub(box_centre(patch.bounds), centre));
            const double reach = box_diagonal(patch.bounds) / 2;
            if (distance - reach <= 2 * small) {
                *box = box_union(*box, patch.bounds);
                kept_area += patch.area;
                farthest_kept = fmax(farthest_kept, distance + reach);
            } else {
                stray_area += patch.area;
                nearest_stray = fmin(nearest_stray, distance - reach);
                strays++;
            }
        }
    }
    const bool apart = nearest_stray > 2 * farthest_kept && box_diagonal(*box) < small;
    return apart && kept_area > 0 && stray_area <= STRAY_SHARE * kept_area ? strays : 0;
}
