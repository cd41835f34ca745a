// Keeps the casters and the grids up to date, and uploads them as texture buffers.
#include "render/shadows/shadows.h"

#include "geometry/light_grid.h"

#include <stdlib.h>
#include <string.h>

// llvmpipe silently ends a shader's loops after 65,535 iterations in all.
enum { MAX_TESTS = 60000 };

// Binds a buffer, and makes it hold at least `size` bytes. A buffer of about the right size is
// reused, because llvmpipe spends time clearing each new one.
static void reserve(Shadows *shadows, int which, GLenum format, size_t size) {
    if (!shadows->buffers[which]) {
        glGenBuffers(1, &shadows->buffers[which]);
        glGenTextures(1, &shadows->textures[which]);
    }
    glBindBuffer(GL_TEXTURE_BUFFER, shadows->buffers[which]);
    size_t *capacity = &shadows->capacities[which];
    if (size <= *capacity && size >= *capacity / 4) return;
    // A buffer that has been outgrown is likely to grow again.
    *capacity = *capacity && size > *capacity ? size + size / 8 : size;
    glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)*capacity, NULL, GL_DYNAMIC_DRAW);
    glActiveTexture((GLenum)(GL_TEXTURE0 + MAP_COUNT + which));
    glBindTexture(GL_TEXTURE_BUFFER, shadows->textures[which]);
    glTexBuffer(GL_TEXTURE_BUFFER, format, shadows->buffers[which]);
    glActiveTexture(GL_TEXTURE0);
}

static void write_part(size_t offset, const void *data, size_t size) {
    if (size) glBufferSubData(GL_TEXTURE_BUFFER, (GLintptr)offset, (GLsizeiptr)size, data);
}

static void upload(Shadows *shadows, int which, GLenum format, const void *data, size_t size) {
    reserve(shadows, which, format, size);
    write_part(0, data, size);
}

static void free_masks(Shadows *shadows) {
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
    free_masks(shadows);
    buffer_append(&shadows->masks, wanted->data, wanted->size);
    const Mask *masks = wanted->data;
    for (size_t i = 0; i < BUFFER_COUNT(*wanted, Mask); i++) image_retain(masks[i].image);
    uint16_t *texels = casters_read_masks(casters);
    upload(shadows, SHADOW_MASKS, GL_R16, texels, (casters->mask_size + 1) * sizeof *texels);
    free(texels);
}

static bool any_light_casts(const Description *description) {
    for (size_t i = 0; description->options.shadows && i < description->light_count; i++)
        if (description->lights[i].shadows) return true;
    return false;
}

static size_t max_texels(void) {
    GLint limit = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &limit);
    return (size_t)limit;
}

static void free_casters(Shadows *shadows) {
    for (size_t slot = 0; slot < MAX_LIGHTS; slot++) light_view_free(&shadows->views[slot]);
    backdrops_free(&shadows->backdrops);
    casters_free(&shadows->casters);
    buffer_free(&shadows->key);
}

static bool has_triangles(const Casters *casters) {
    return casters->draw_starts[0] < BUFFER_COUNT(casters->texels, Texel);
}

static bool update_casters(Shadows *shadows, const Description *description, Error *error) {
    Buffer key = {0};
    const Vector anchor = casters_choose_anchor(description);
    *BUFFER_PUSH(key, Vector) = anchor;
    casters_cache_key(description, &key);
    if (key.size == shadows->key.size && memcmp(key.data, shadows->key.data, key.size) == 0) {
        buffer_free(&key);
        return true;
    }
    free_casters(shadows);
    shadows->key = key;
    Casters *casters = &shadows->casters;
    if (!casters_gather(casters, description, anchor, max_texels() - 1, error)) return false;
    if (has_triangles(casters)) {
        upload(shadows, SHADOW_CASTERS, GL_RGBA32I, casters->texels.data, casters->texels.size);
        upload_masks(shadows, casters);
    }
    return true;
}

static bool check_grids(Shadows *shadows, size_t count, size_t item_count, Error *error) {
    if (item_count > max_texels())
        return FAIL(error,
                    "the shadows of so many triangles from so many lights are more than this "
                    "driver can hold; give some lights shadows = false, or use --shadows=false");
    shadows->max_tests = 0;
    for (const LightView *view = shadows->views; view < shadows->views + count; view++) {
        size_t longest = 0;
        for (int face = 0; face < FACES; face++)
            if (view->longest[face] > longest) longest = view->longest[face];
        if (longest > MAX_TESTS)
            return FAIL(error,
                        "one ray to a light may need %zu triangles tested, past the limit of %d; "
                        "remove those that lie on each other, or give them casts_shadows = false",
                        longest, MAX_TESTS);
        shadows->max_tests += longest;
    }
    return true;
}

// The buffer of grids starts with a table that has the root cell of each face of each light, and
// the grids follow it. The lights' own texels go at the start of the casters' buffer.
static bool upload_views(Shadows *shadows, size_t count, Error *error) {
    const LightView *views = shadows->views;
    GridCell table[FACES * MAX_LIGHTS] = {0};
    size_t item_count = FACES * count;
    for (size_t place = 0; place < FACES * count; place++) {
        const Buffer *grid = &views[place / FACES].grids[place % FACES];
        if (!grid->size) continue;
        table[place] = ((const GridItem *)grid->data)->cell;
        table[place].first = (int32_t)(item_count + (size_t)table[place].first - place);
        item_count += BUFFER_COUNT(*grid, GridItem);
    }
    if (!check_grids(shadows, count, item_count, error)) return false;
    reserve(shadows, SHADOW_GRIDS, GL_RG32I, item_count * sizeof(GridItem));
    size_t offset = FACES * count * sizeof *table;
    write_part(0, table, offset);
    for (size_t place = 0; place < FACES * count; place++) {
        const Buffer *grid = &views[place / FACES].grids[place % FACES];
        write_part(offset, grid->data, grid->size);
        offset += grid->size;
    }
    glBindBuffer(GL_TEXTURE_BUFFER, shadows->buffers[SHADOW_CASTERS]);
    shadows->far_lamps = false;
    for (size_t slot = 0; slot < count; slot++) {
        const Texel texels[LIGHT_TEXELS] = {views[slot].grid_frame, views[slot].far_light};
        write_part(slot * sizeof texels, texels, sizeof texels);
        shadows->far_lamps |= views[slot].far_light.real[3] > 0;
    }
    return true;
}

bool shadows_load(Shadows *shadows, const Description *description, const int *slots,
                  Error *error) {
    shadows->kind = SHADOWS_NONE;
    shadows->may_overrun = false;
    if (!any_light_casts(description)) return true;
    const Casters *casters = &shadows->casters;
    bool loaded = update_casters(shadows, description, error);
    if (loaded && !has_triangles(casters)) return true;
    if (loaded) backdrops_update(&shadows->backdrops, casters, description->draws->bounds);
    if (loaded &&
        light_views_update(shadows->views, casters, &shadows->backdrops, description, slots))
        loaded = upload_views(shadows, description->light_count, error);
    if (!loaded) {
        free_casters(shadows);
        return false;
    }
    shadows->kind = casters->stride == OPAQUE_TEXELS ? SHADOWS_OPAQUE : SHADOWS_NOT_OPAQUE;
    shadows->may_overrun = shadows->max_tests > MAX_TESTS;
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
    free_masks(shadows);
    free_casters(shadows);
    *shadows = (Shadows){0};
}
