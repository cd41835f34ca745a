#include "render/shadows/light_view.h"

#include "base/parallel.h"
#include "geometry/light_grid.h"

#include <stdlib.h>
#include <string.h>

// The share of a coordinate's size by which the shader's single precision may differ from ours.
#define ROUNDING 2e-6

static Vector corner_at(const Texel *texel) {
    return vector_of(texel->real);
}

// As ml_across does. The rows give x, y and the depth.
static void axes_along(Vector L, Vector rows[3]) {
    const double sign = L.z >= 0 ? 1 : -1, a = -1 / (sign + L.z), b = L.x * L.y * a;
    rows[0] = (Vector){1 + sign * L.x * L.x * a, sign * b, -sign * L.x};
    rows[1] = (Vector){b, sign + L.y * L.y * a, -L.y};
    rows[2] = vector_scale(L, -1);
}

static Vector along_rows(const Vector rows[3], Vector v) {
    return (Vector){vector_dot(rows[0], v), vector_dot(rows[1], v), vector_dot(rows[2], v)};
}

static Vector as_uploaded(Vector v) {
    float single[3];
    vector_store(v, single);
    return vector_of(single);
}

// From a position to its homogeneous place in the unit square, and to its depth.
typedef struct {
    Vector rows[3], origin, corner;
    double scale; // 0 for a face of a cube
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

// It just holds the casters, and the light's own texel tells the shader where that is.
static Projection parallel_projection(const Texel *texels, const Buffer *places, Vector L,
                                      Texel *window) {
    Projection projection = {0};
    axes_along(L, projection.rows);
    const uint32_t *list = places->data;
    Box box = EMPTY_BOX;
    for (size_t t = 0; t < BUFFER_COUNT(*places, uint32_t); t++)
        for (size_t i = 0; i < 3; i++)
            box = box_including(box, along_rows(projection.rows, corner_at(&texels[list[t] + i])));
    // Places outside it are looked up at its rim, which a margin keeps empty.
    const double size = 1.2 * fmax(fmax(box.high.x - box.low.x, box.high.y - box.low.y), 1e-30);
    *window = (Texel){
        {(float)(box.low.x - size / 12), (float)(box.low.y - size / 12), (float)(1 / size)}};
    projection.corner = (Vector){window->real[0], window->real[1], 0};
    projection.scale = window->real[2];
    projection.tolerance = (float)fmin(
        ROUNDING * (1 + fmax(vector_sum_of_sizes(box.low), vector_sum_of_sizes(box.high)) / size),
        1);
    return projection;
}

static void add_caster(LightGrid *grid, const Projection *projection, const Texel *texels,
                       size_t place) {
    Vector corners[3];
    double nearest = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const Vector offset = vector_sub(corner_at(&texels[place + i]), projection->origin);
        corners[i] = along_rows(projection->rows, offset);
        const double depth = corners[i].z - ROUNDING * vector_sum_of_sizes(offset);
        if (depth < nearest) nearest = depth;
        if (projection->scale == 0) continue;
        corners[i] = vector_scale(vector_sub(corners[i], projection->corner), projection->scale);
        corners[i].z = 1;
    }
    light_grid_add(grid, corners, (GridEntry){(int32_t)place, (float)nearest});
}

// A triangle with the eye and the whole scene on one side, as a floor has.
typedef struct {
    size_t place;
    Vector normal; // towards that side
} Backdrop;

static Buffer find_backdrops(const Casters *casters, const Description *description) {
    const Camera *camera = &description->camera;
    const Box *box = &description->draws->bounds;
    const Vector low = vector_sub(box->low, camera->eye), high = vector_sub(box->high, camera->eye);
    const Texel *texels = casters->texels.data;
    Buffer backdrops = {0};
    for (size_t place = casters->draw_starts[0]; place < BUFFER_COUNT(casters->texels, Texel);
         place += casters->stride) {
        const Texel *triangle = &texels[place];
        const Vector corner = corner_at(triangle);
        Vector normal = {triangle[0].real[3], triangle[1].real[3], triangle[2].real[3]};
        const Vector from_eye = camera->ortho > 0 ? camera->forward : corner;
        if (vector_dot(normal, from_eye) > 0) normal = vector_scale(normal, -1);
        const Vector lowest = {normal.x > 0 ? low.x : high.x, normal.y > 0 ? low.y : high.y,
                               normal.z > 0 ? low.z : high.z};
        const Vector parts = {normal.x * corner.x, normal.y * corner.y, normal.z * corner.z};
        if (vector_dot(normal, vector_sub(lowest, corner)) >=
            -ROUNDING * vector_sum_of_sizes(parts) / 8)
            *BUFFER_PUSH(backdrops, Backdrop) = (Backdrop){place, normal};
    }
    return backdrops;
}

// A view that is being made anew.
typedef struct {
    LightView *view;
    const Casters *casters;
    bool distant;
    Vector source;        // the light's position, or the way towards it
    size_t parent[2];     // the first and the end of the texels that never shadow it
    Buffer left_out;      // the places of other triangles that cannot, rising, as uint32_t
    Buffer places[FACES]; // of the triangles that may show in each face, likewise
} ViewJob;

static size_t start_of_draw(const Casters *casters, const Description *description, int draw) {
    const size_t count = draws_count(description->draws);
    return casters->draw_starts[(size_t)draw < count ? (size_t)draw : count];
}

static ViewJob start_job(const Casters *casters, const Description *description, const Light *light,
                         const Buffer *backdrops) {
    const bool distant = light->kind == LIGHT_DIRECTIONAL;
    ViewJob job = {.casters = casters,
                   .distant = distant,
                   .source =
                       as_uploaded(distant ? vector_scale(vector_unit(light->direction), -1)
                                           : vector_sub(light->position, description->camera.eye)),
                   .parent = {start_of_draw(casters, description, light->first_of_parent),
                              start_of_draw(casters, description, light->end_of_parent)}};
    // A backdrop with the light on that side too hides nothing, and leaving it out spares
    // max_texels pixels their test.
    const Backdrop *list = backdrops->data;
    for (size_t i = 0; i < BUFFER_COUNT(*backdrops, Backdrop); i++) {
        const Vector corner = corner_at((const Texel *)casters->texels.data + list[i].place);
        const Vector to_light = distant ? job.source : vector_sub(job.source, corner);
        if (vector_dot(list[i].normal, to_light) > 0)
            *BUFFER_PUSH(job.left_out, uint32_t) = (uint32_t)list[i].place;
    }
    return job;
}

static Buffer cache_key(const ViewJob *job) {
    Buffer key = {0};
    *BUFFER_PUSH(key, Vector) = job->source;
    buffer_append(&key, job->parent, sizeof job->parent);
    buffer_append(&key, job->left_out.data, job->left_out.size);
    *BUFFER_PUSH(key, bool) = job->distant;
    return key;
}

// A bit for each of the four sides of each face's pyramid, set if the point is well outside it.
static uint32_t outcode(Vector offset) {
    const double along[] = {offset.x, offset.y, offset.z},
                 margin = 4 * ROUNDING * vector_sum_of_sizes(offset);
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

static void sort_into_faces(void *jobs, size_t index) {
    ViewJob *job = (ViewJob *)jobs + index;
    const Casters *casters = job->casters;
    const Texel *texels = casters->texels.data;
    const uint32_t *left_out = job->left_out.data;
    size_t passed = 0;
    for (size_t place = casters->draw_starts[0]; place < BUFFER_COUNT(casters->texels, Texel);
         place += casters->stride) {
        if (passed < BUFFER_COUNT(job->left_out, uint32_t) && left_out[passed] == place) {
            passed++;
            continue;
        }
        if (place >= job->parent[0] && place < job->parent[1]) continue;
        uint32_t outside = job->distant ? ~0xFU : ~0U;
        for (size_t i = 0; !job->distant && i < 3; i++)
            outside &= outcode(vector_sub(corner_at(&texels[place + i]), job->source));
        for (int face = 0; face < FACES; face++)
            if (!(outside >> 4 * face & 0xF))
                *BUFFER_PUSH(job->places[face], uint32_t) = (uint32_t)place;
    }
}

static void build_face(void *jobs, size_t index) {
    ViewJob *job = (ViewJob *)jobs + index / FACES;
    const int face = (int)(index % FACES);
    const Texel *texels = job->casters->texels.data;
    LightView *view = job->view;
    Buffer *places = &job->places[face];
    const size_t count = BUFFER_COUNT(*places, uint32_t);
    if (!count) return;
    const Projection projection =
        job->distant ? parallel_projection(texels, places, job->source, &view->window)
                     : face_projection(job->source, face);
    LightGrid grid = light_grid_start(count, projection.tolerance);
    for (size_t i = 0; i < count; i++)
        add_caster(&grid, &projection, texels, ((const uint32_t *)places->data)[i]);
    buffer_free(places);
    view->grids[face] = light_grid_finish(&grid);
    view->longest[face] = grid.longest;
}

bool light_views_update(LightView *views, const Casters *casters, const Description *description,
                        const int *slots) {
    Buffer backdrops = find_backdrops(casters, description);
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
        ViewJob job = start_job(casters, description, light, &backdrops);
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
    buffer_free(&backdrops);
    return changed || count > 0;
}

void light_view_free(LightView *view) {
    buffer_free(&view->key);
    for (int face = 0; face < FACES; face++) buffer_free(&view->grids[face]);
    *view = (LightView){0};
}
