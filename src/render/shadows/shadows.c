#include "render/shadows/shadows.h"

#include "base/parallel.h"
#include "geometry/light_grid.h"
#include "render/shadows/casters.h"

#include <stdlib.h>
#include <string.h>

// A light with a position looks out through the faces of a cube; a directional one has the first.
enum { FACES = 6 };
// llvmpipe ends a shader's loops, in silence, after 65,535 turns in all.
enum { MOST_TESTS = 60000 };

// The share of a coordinate's size by which the shader's single precision may differ from ours.
#define ROUNDING 2e-6

typedef struct {
    const Light *light;
    int slot, face;
    Buffer items;
    size_t longest;
} Sight;

typedef struct {
    const Description *description;
    Casters casters;
    Sight *sights;
    size_t most_tests; // that one pixel may need
} Work;

static Vector corner_at(const Texel *texel) {
    return vector_of(texel->real);
}

static double size_of(Vector v) {
    return fabs(v.x) + fabs(v.y) + fabs(v.z);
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
    float slack;
} Lens;

static Lens face_lens(Vector origin, int face) {
    static const Vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const int axis = face / 2;
    const Vector ahead = vector_scale(axes[axis], face % 2 ? -1 : 1);
    return (Lens){.rows = {vector_scale(vector_add(axes[(axis + 1) % 3], ahead), 0.5),
                           vector_scale(vector_add(axes[(axis + 2) % 3], ahead), 0.5), ahead},
                  .origin = origin,
                  .slack = (float)ROUNDING};
}

// It just holds the casters, and the light's own texel tells the shader where that is.
static Lens parallel_lens(const Texel *texels, const Buffer *places, Vector L, Texel *window) {
    Lens lens = {0};
    axes_along(L, lens.rows);
    const size_t *list = places->data;
    Box box = EMPTY_BOX;
    for (size_t t = 0; t < BUFFER_COUNT(*places, size_t); t++)
        for (size_t i = 0; i < 3; i++)
            box = box_including(box, along_rows(lens.rows, corner_at(&texels[list[t] + i])));
    // Places outside it are looked up at its rim, which a margin keeps empty.
    const double size = 1.2 * fmax(fmax(box.high.x - box.low.x, box.high.y - box.low.y), 1e-30);
    *window = (Texel){
        {(float)(box.low.x - size / 12), (float)(box.low.y - size / 12), (float)(1 / size)}};
    lens.corner = (Vector){window->real[0], window->real[1], 0};
    lens.scale = window->real[2];
    lens.slack = (float)fmin(ROUNDING * (1 + fmax(size_of(box.low), size_of(box.high)) / size), 1);
    return lens;
}

static void add_caster(LightGrid *grid, const Lens *lens, const Texel *texels, size_t place) {
    Vector corners[3];
    double nearest = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const Vector offset = vector_sub(corner_at(&texels[place + i]), lens->origin);
        corners[i] = along_rows(lens->rows, offset);
        const double depth = corners[i].z - ROUNDING * size_of(offset);
        if (depth < nearest) nearest = depth;
        if (lens->scale == 0) continue;
        corners[i] = vector_scale(vector_sub(corners[i], lens->corner), lens->scale);
        corners[i].z = 1;
    }
    light_grid_add(grid, corners, (GridEntry){(int32_t)place, (float)nearest});
}

// Whether the light, the eye and the whole scene lie on one side of a triangle, as they do of a
// floor. It can then hide nothing, and leaving it out spares most pixels their test.
static bool is_backdrop(const Description *description, Vector to_light, const Texel *triangle) {
    const Camera *camera = &description->camera;
    const Vector corner = corner_at(triangle);
    Vector normal = {triangle[0].real[3], triangle[1].real[3], triangle[2].real[3]};
    const Vector to_eye = vector_scale(camera->ortho > 0 ? camera->forward : corner, -1);
    if (vector_dot(normal, to_eye) < 0) normal = vector_scale(normal, -1);
    const Box *box = &description->draws->bounds;
    const Vector lowest = {normal.x > 0 ? box->low.x : box->high.x,
                           normal.y > 0 ? box->low.y : box->high.y,
                           normal.z > 0 ? box->low.z : box->high.z};
    const double height = vector_dot(normal, vector_sub(vector_sub(lowest, camera->eye), corner));
    const Vector parts = {normal.x * corner.x, normal.y * corner.y, normal.z * corner.z};
    return height >= -ROUNDING * size_of(parts) / 8 && vector_dot(normal, to_light) > 0;
}

// Returns where each triangle is that may hide the light, as a size_t.
static Buffer casters_of(const Work *work, const Light *light, Vector source) {
    const Casters *casters = &work->casters;
    const Texel *texels = casters->texels.data;
    Buffer places = {0};
    for (size_t d = 0; d < draws_count(work->description->draws); d++) {
        if (d >= (size_t)light->first_of_parent && d < (size_t)light->end_of_parent) continue;
        for (size_t t = casters->draw_starts[d]; t < casters->draw_starts[d + 1];
             t += casters->stride) {
            const Vector to_light = light->kind == LIGHT_DIRECTIONAL
                                        ? source
                                        : vector_sub(source, corner_at(&texels[t]));
            if (!is_backdrop(work->description, to_light, &texels[t]))
                *BUFFER_PUSH(places, size_t) = t;
        }
    }
    return places;
}

static void build_sight(void *context, size_t index) {
    const Work *work = context;
    Sight *sight = &work->sights[index];
    const Light *light = sight->light;
    Texel *texels = work->casters.texels.data;
    const bool distant = light->kind == LIGHT_DIRECTIONAL;
    const Vector source =
        as_uploaded(distant ? vector_scale(vector_unit(light->direction), -1)
                            : vector_sub(light->position, work->description->camera.eye));
    Buffer places = casters_of(work, light, source);
    const size_t count = BUFFER_COUNT(places, size_t);
    const Lens lens = distant && count
                          ? parallel_lens(texels, &places, source, &texels[sight->slot])
                          : face_lens(source, sight->face);
    LightGrid grid = {.slack = lens.slack};
    for (size_t i = 0; i < count; i++)
        add_caster(&grid, &lens, texels, ((const size_t *)places.data)[i]);
    buffer_free(&places);
    sight->items = light_grid_finish(&grid);
    sight->longest = grid.longest;
}

// Returns the grids, after a table with the first cell of each face of each light.
static Buffer build_grids(Work *work, const int *slots) {
    const Description *description = work->description;
    const size_t table_size = FACES * description->light_count;
    size_t count = 0;
    work->sights = memory_zeroed(table_size, sizeof *work->sights);
    for (size_t i = 0; i < description->light_count; i++) {
        const Light *light = &description->lights[i];
        for (int face = 0; light->shadows && face < (light->kind == LIGHT_DIRECTIONAL ? 1 : FACES);
             face++)
            work->sights[count++] = (Sight){light, slots[i], face, {0}, 0};
    }
    parallel_for(count, build_sight, work);
    Buffer grids = {0};
    memset(buffer_extend(&grids, table_size * sizeof(GridItem)), 0, table_size * sizeof(GridItem));
    size_t longest[MAX_LIGHTS] = {0};
    for (Sight *sight = work->sights; sight < work->sights + count; sight++) {
        if (sight->longest > longest[sight->slot]) {
            work->most_tests += sight->longest - longest[sight->slot];
            longest[sight->slot] = sight->longest;
        }
        const int place = FACES * sight->slot + sight->face;
        GridCell whole = ((const GridItem *)sight->items.data)->cell;
        whole.first =
            (int32_t)(BUFFER_COUNT(grids, GridItem) + (size_t)whole.first - (size_t)place);
        ((GridItem *)grids.data)[place].cell = whole;
        buffer_append(&grids, sight->items.data, sight->items.size);
        buffer_free(&sight->items);
    }
    free(work->sights);
    return grids;
}

static void upload(Shadows *shadows, int which, GLenum format, const void *data, size_t size) {
    if (!shadows->buffers[which]) {
        glGenBuffers(1, &shadows->buffers[which]);
        glGenTextures(1, &shadows->textures[which]);
    }
    glBindBuffer(GL_TEXTURE_BUFFER, shadows->buffers[which]);
    glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)size, data, GL_STREAM_DRAW);
    glActiveTexture((GLenum)(GL_TEXTURE0 + MAP_COUNT + which));
    glBindTexture(GL_TEXTURE_BUFFER, shadows->textures[which]);
    glTexBuffer(GL_TEXTURE_BUFFER, format, shadows->buffers[which]);
    glActiveTexture(GL_TEXTURE0);
}

static void forget_masks(Shadows *shadows) {
    const Mask *masks = shadows->masks.data;
    for (size_t i = 0; i < BUFFER_COUNT(shadows->masks, Mask); i++) image_release(masks[i].image);
    buffer_free(&shadows->masks);
}

// The masks seldom change between pictures, and may be large.
static void upload_masks(Shadows *shadows, const Casters *casters) {
    const Buffer *wanted = &casters->masks;
    if (shadows->buffers[SHADOW_MASKS] && wanted->size == shadows->masks.size &&
        (!wanted->size || memcmp(wanted->data, shadows->masks.data, wanted->size) == 0))
        return;
    forget_masks(shadows);
    for (size_t i = 0; i < BUFFER_COUNT(*wanted, Mask); i++) {
        const Mask *mask = (const Mask *)wanted->data + i;
        *BUFFER_PUSH(shadows->masks, Mask) =
            (Mask){image_retain(mask->image), mask->channel, mask->first};
    }
    uint16_t *texels = casters_read_masks(casters);
    upload(shadows, SHADOW_MASKS, GL_R16, texels, (casters->mask_size + 1) * sizeof *texels);
    free(texels);
}

static bool any_wanted(const Description *description) {
    for (size_t i = 0; description->options.shadows && i < description->light_count; i++)
        if (description->lights[i].shadows) return true;
    return false;
}

static Buffer fingerprint(const Description *description, const int *slots) {
    const Camera *camera = &description->camera;
    Buffer print = {0};
    const Vector view[] = {camera->eye, camera->ortho > 0 ? camera->forward : (Vector){0, 0, 0},
                           description->draws->bounds.low, description->draws->bounds.high};
    buffer_append(&print, view, sizeof view);
    *BUFFER_PUSH(print, uint64_t) = description->light_count;
    for (size_t i = 0; i < description->light_count; i++) {
        const Light *light = &description->lights[i];
        const bool distant = light->kind == LIGHT_DIRECTIONAL;
        const int64_t numbers[] = {distant, light->shadows, slots[i], light->first_of_parent,
                                   light->end_of_parent};
        buffer_append(&print, numbers, sizeof numbers);
        *BUFFER_PUSH(print, Vector) = distant ? light->direction : light->position;
    }
    casters_fingerprint(description, &print);
    return print;
}

static bool build_and_upload(Shadows *shadows, const Description *description, const int *slots,
                             Error *error) {
    shadows->uploaded = SHADOWS_NONE;
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most);
    Work work = {.description = description};
    const Casters *casters = &work.casters;
    bool fits = casters_gather(&work.casters, description, description->light_count,
                               (size_t)most - 1, error);
    if (fits && casters->draw_starts[0] < BUFFER_COUNT(casters->texels, Texel)) {
        Buffer grids = build_grids(&work, slots);
        fits =
            BUFFER_COUNT(grids, GridItem) <= (size_t)most ||
            FAIL(error, "the shadows of so many triangles from so many lights are more than this "
                        "driver can hold; give some lights shadows = false");
        if (fits && work.most_tests > MOST_TESTS)
            fits = FAIL(error,
                        "one pixel's shadows may need %zu triangles tested, past the limit of %d; "
                        "remove those that lie on each other, or give some lights shadows = false",
                        work.most_tests, MOST_TESTS);
        if (fits) {
            shadows->uploaded = casters->stride == SOLID_TEXELS ? SHADOWS_SOLID : SHADOWS_PERVIOUS;
            upload(shadows, SHADOW_CASTERS, GL_RGBA32I, casters->texels.data, casters->texels.size);
            upload(shadows, SHADOW_GRIDS, GL_RG32I, grids.data, grids.size);
            upload_masks(shadows, casters);
        }
        buffer_free(&grids);
    }
    casters_free(&work.casters);
    return fits;
}

bool shadows_load(Shadows *shadows, const Description *description, const int *slots,
                  Error *error) {
    shadows->kind = SHADOWS_NONE;
    if (!any_wanted(description)) return true;
    const Buffer print = fingerprint(description, slots);
    const bool kept = print.size == shadows->print.size &&
                      memcmp(print.data, shadows->print.data, print.size) == 0;
    buffer_free(&shadows->print);
    shadows->print = print;
    if (!kept && !build_and_upload(shadows, description, slots, error)) {
        buffer_free(&shadows->print);
        return false;
    }
    shadows->kind = shadows->uploaded;
    return true;
}

void shadows_connect(GLuint program) {
    static const char *const names[] = {SHADOW_BUFFERS(AS_NAME)};
    for (int i = 0; i < SHADOW_BUFFER_COUNT; i++)
        glUniform1i(glGetUniformLocation(program, names[i]), MAP_COUNT + i);
}

void shadows_free(Shadows *shadows) {
    glDeleteTextures(SHADOW_BUFFER_COUNT, shadows->textures);
    glDeleteBuffers(SHADOW_BUFFER_COUNT, shadows->buffers);
    forget_masks(shadows);
    buffer_free(&shadows->print);
    *shadows = (Shadows){0};
}
