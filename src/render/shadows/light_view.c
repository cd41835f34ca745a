// Projects the casters as each light sees them, and sorts them into that light's grids.
#include "render/shadows/light_view.h"

#include "base/parallel.h"
#include "geometry/light_grid.h"

#include <stdlib.h>
#include <string.h>

// A bound on the relative error of the shader's single precision.
#define ROUNDING 2e-6

// The axes of a plane that faces a light, which must match ml_across in shadows.glsl: x, y and the
// depth.
static void axes_along(Vector L, Vector rows[3]) {
    const double sign = L.z >= 0 ? 1 : -1, a = -1 / (sign + L.z), b = L.x * L.y * a;
    rows[0] = (Vector){1 + sign * L.x * L.x * a, sign * b, -sign * L.x};
    rows[1] = (Vector){b, sign + L.y * L.y * a, -L.y};
    rows[2] = vector_scale(L, -1);
}

static Vector along_rows(const Vector rows[3], Vector v) {
    return (Vector){vector_dot(rows[0], v), vector_dot(rows[1], v), vector_dot(rows[2], v)};
}

static Vector rounded_to_floats(Vector v) {
    float single[3];
    vector_store(v, single);
    return vector_of(single);
}

// Takes a position to its homogeneous coordinates in the unit square of a grid, and to its depth.
typedef struct {
    Vector rows[3], origin, corner;
    double scale;       // 0 for a face of a cube
    double convergence; // of a plane's rays: 1 over the light's distance, or 0 if they are parallel
    float tolerance;
} Projection;

static Projection face_projection(Vector origin, int face) {
    static const Vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const int axis = face / 2;
    const Vector ahead = vector_scale(axes[axis], face % 2 ? -1 : 1);
    return (Projection){.rows = {vector_scale(vector_add(axes[(axis + 1) % 3], ahead), 0.5),
                                 vector_scale(vector_add(axes[(axis + 2) % 3], ahead), 0.5), ahead},
                        .origin = origin,
                        .tolerance = (float)ROUNDING};
}

// A projection onto the plane through the anchor that faces the light, fitted round the triangles.
// It stays precise however far the light is, which a face of the light's cube does not.
static Projection plane_projection(const Texel *texels, const Buffer *triangles, LightView *view) {
    Projection projection = {.convergence = view->far_light.real[3]};
    axes_along(vector_of(view->far_light.real), projection.rows);
    const uint32_t *list = triangles->data;
    Box box = EMPTY_BOX;
    for (size_t t = 0; t < BUFFER_COUNT(*triangles, uint32_t); t++) {
        for (size_t i = 0; i < 3; i++) {
            const Vector p = along_rows(projection.rows, vector_of(texels[list[t] + i].real));
            box = box_including(box, vector_scale(p, 1 / (1 + p.z * projection.convergence)));
        }
    }
    // The shader clamps a point outside the grid to its rim, so a margin keeps the rim empty.
    const double size = 1.2 * fmax(fmax(box.high.x - box.low.x, box.high.y - box.low.y), 1e-30);
    view->grid_frame = (Texel){
        {(float)(box.low.x - size / 12), (float)(box.low.y - size / 12), (float)(1 / size)}};
    projection.corner = (Vector){view->grid_frame.real[0], view->grid_frame.real[1], 0};
    projection.scale = view->grid_frame.real[2];
    projection.tolerance = (float)fmin(
        ROUNDING * (1 + fmax(vector_l1_norm(box.low), vector_l1_norm(box.high)) / size), 1);
    return projection;
}

static void add_caster(LightGrid *grid, const Projection *projection, const Texel *texels,
                       size_t texel) {
    Vector corners[3];
    double nearest = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const Vector offset = vector_sub(vector_of(texels[texel + i].real), projection->origin);
        corners[i] = along_rows(projection->rows, offset);
        const double depth = corners[i].z - ROUNDING * vector_l1_norm(offset);
        if (depth < nearest) nearest = depth;
        if (projection->scale == 0) continue;
        const double w = 1 + corners[i].z * projection->convergence;
        const Vector corner = vector_scale(projection->corner, w);
        corners[i] = vector_scale(vector_sub(corners[i], corner), projection->scale);
        corners[i].z = w;
    }
    light_grid_add(grid, corners, (GridEntry){(int32_t)texel, (float)nearest});
}

// The work of rebuilding one light's view. Triangles are named by the index of their first texel.
typedef struct {
    LightView *view;
    const Casters *casters;
    bool distant, planar;
    Vector source;    // the light's position, or if it is distant the way towards it
    size_t parent[2]; // the range of the light's parent object, which never shadows it
    Buffer left_out;  // the backdrops that cannot shadow it either, as a sorted list of uint32_t
    Buffer triangles[FACES]; // those that may show in each face, as a sorted list of uint32_t
} ViewJob;

static size_t start_of_draw(const Casters *casters, const Description *description, int draw) {
    const size_t count = draws_count(description->draws);
    return casters->draw_starts[(size_t)draw < count ? (size_t)draw : count];
}

static ViewJob start_job(const Casters *casters, const Description *description, const Light *light,
                         const Backdrops *backdrops) {
    const bool distant = light->kind == LIGHT_DIRECTIONAL;
    const Vector source =
        rounded_to_floats(distant ? vector_scale(vector_unit(light->direction), -1)
                                  : vector_sub(light->position, casters->anchor));
    return (ViewJob){
        .casters = casters,
        .distant = distant,
        .source = source,
        .parent = {start_of_draw(casters, description, light->parent_first_draw),
                   start_of_draw(casters, description, light->parent_end_draw)},
        .left_out = backdrops_to_skip(backdrops, casters, &description->camera, source, distant)};
}

static Buffer cache_key(const ViewJob *job) {
    Buffer key = {0};
    *BUFFER_PUSH(key, Vector) = job->source;
    buffer_append(&key, job->parent, sizeof job->parent);
    buffer_append(&key, job->left_out.data, job->left_out.size);
    *BUFFER_PUSH(key, bool) = job->distant;
    return key;
}

// A Cohen-Sutherland outcode for the whole cube. Each face looks out through a pyramid, and gets
// four bits: one for each side of that pyramid, set if the point is clearly outside that side.
static uint32_t outcode(Vector offset) {
    const double along[] = {offset.x, offset.y, offset.z},
                 margin = 4 * ROUNDING * vector_l1_norm(offset);
    uint32_t sides = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double a = along[axis], b = along[(axis + 1) % 3];
        const uint32_t sum_low = -margin > a + b, sum_high = a + b > margin;
        const uint32_t a_less = b - a > margin, b_less = a - b > margin;
        const int of_a = 8 * axis, of_b = 8 * ((axis + 1) % 3) + 2;
        sides |= (sum_low | a_less << 1 | sum_high << 4 | b_less << 5) << of_a |
                 (sum_low | b_less << 1 | sum_high << 4 | a_less << 5) << of_b;
    }
    return sides;
}

// A light counts as far if it is this many times as far from the anchor as any of its casters.
enum { FAR_LIGHT = 256 };

static bool is_far(Vector source, const Texel *texels, const Buffer *triangles) {
    const double limit = vector_length(source) / FAR_LIGHT;
    const uint32_t *list = triangles->data;
    for (size_t t = 0; t < BUFFER_COUNT(*triangles, uint32_t); t++)
        for (size_t i = 0; i < 3; i++)
            if (vector_length(vector_of(texels[list[t] + i].real)) >= limit) return false;
    return triangles->size > 0;
}

// The triangles that may shadow the light.
static Buffer list_triangles(const ViewJob *job) {
    const Casters *casters = job->casters;
    const uint32_t *left_out = job->left_out.data;
    Buffer triangles = {0};
    size_t skipped = 0;
    for (size_t texel = casters->draw_starts[0]; texel < BUFFER_COUNT(casters->texels, Texel);
         texel += casters->stride) {
        if (skipped < BUFFER_COUNT(job->left_out, uint32_t) && left_out[skipped] == texel)
            skipped++;
        else if (texel < job->parent[0] || texel >= job->parent[1])
            *BUFFER_PUSH(triangles, uint32_t) = (uint32_t)texel;
    }
    return triangles;
}

static void sort_into_faces(void *jobs, size_t index) {
    ViewJob *job = (ViewJob *)jobs + index;
    const Texel *texels = job->casters->texels.data;
    Buffer all = list_triangles(job);
    LightView *view = job->view;
    job->planar = job->distant || is_far(job->source, texels, &all);
    if (job->planar) {
        vector_store(job->distant ? job->source : vector_unit(job->source), view->far_light.real);
        view->far_light.real[3] = job->distant ? 0 : (float)(1 / vector_length(job->source));
        job->triangles[0] = all;
        return;
    }
    vector_store(job->source, view->grid_frame.real);
    const uint32_t *list = all.data;
    for (size_t t = 0; t < BUFFER_COUNT(all, uint32_t); t++) {
        uint32_t outside = ~0U;
        for (size_t i = 0; i < 3; i++)
            outside &= outcode(vector_sub(vector_of(texels[list[t] + i].real), job->source));
        for (int face = 0; face < FACES; face++)
            if (!(outside >> 4 * face & 0xF))
                *BUFFER_PUSH(job->triangles[face], uint32_t) = list[t];
    }
    buffer_free(&all);
}

static void build_face(void *jobs, size_t index) {
    ViewJob *job = (ViewJob *)jobs + index / FACES;
    const int face = (int)(index % FACES);
    const Texel *texels = job->casters->texels.data;
    LightView *view = job->view;
    Buffer *triangles = &job->triangles[face];
    const size_t count = BUFFER_COUNT(*triangles, uint32_t);
    if (!count) return;
    const Projection projection = job->planar ? plane_projection(texels, triangles, view)
                                              : face_projection(job->source, face);
    LightGrid grid = light_grid_start(count, projection.tolerance);
    for (size_t i = 0; i < count; i++)
        add_caster(&grid, &projection, texels, ((const uint32_t *)triangles->data)[i]);
    buffer_free(triangles);
    view->grids[face] = light_grid_finish(&grid);
    view->longest[face] = grid.longest;
}

bool light_views_update(LightView *views, const Casters *casters, const Backdrops *backdrops,
                        const Description *description, const int *slots) {
    ViewJob *jobs = memory_alloc(description->light_count, sizeof *jobs);
    size_t count = 0;
    bool changed = false;
    for (size_t i = 0; i < description->light_count; i++) {
        const Light *light = &description->lights[i];
        LightView *view = &views[slots[i]];
        if (!light->shadows) {
            changed |= view->key.size > 0;
            light_view_free(view);
            continue;
        }
        ViewJob job = start_job(casters, description, light, backdrops);
        Buffer key = cache_key(&job);
        if (key.size == view->key.size && memcmp(key.data, view->key.data, key.size) == 0) {
            buffer_free(&key);
            buffer_free(&job.left_out);
            continue;
        }
        light_view_free(view);
        view->key = key;
        job.view = view;
        jobs[count++] = job;
    }
    parallel_for(count, sort_into_faces, jobs);
    parallel_for(count * FACES, build_face, jobs);
    for (size_t i = 0; i < count; i++) buffer_free(&jobs[i].left_out);
    free(jobs);
    return changed || count > 0;
}

void light_view_free(LightView *view) {
    buffer_free(&view->key);
    for (int face = 0; face < FACES; face++) buffer_free(&view->grids[face]);
    *view = (LightView){0};
}
