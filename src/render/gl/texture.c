#include "render/gl/texture.h"

#include "render/gl/device.h"

#include <stdlib.h>
#include <string.h>

// In a bump map, white stands above black by this share of the map's width.
#define BUMP_HEIGHT 0.05F

// One image may be needed in several forms.
typedef struct {
    GLuint plain, decoded, slopes[CHANNEL_CHOICES][2];
} Textures;

static const float channel_weights[CHANNEL_CHOICES][4] = {
    [CHANNEL_RED] = {1, 0, 0, 0},
    [CHANNEL_GREEN] = {0, 1, 0, 0},
    [CHANNEL_BLUE] = {0, 0, 1, 0},
    [CHANNEL_ALPHA] = {0, 0, 0, 1},
    [CHANNEL_LUMINANCE] = {0.2126F, 0.7152F, 0.0722F, 0},
};

static void release_textures(void *data) {
    Textures *textures = data;
    glDeleteTextures(1, &textures->plain);
    glDeleteTextures(1, &textures->decoded);
    for (int i = 0; i < CHANNEL_CHOICES; i++) glDeleteTextures(2, textures->slopes[i]);
    free(textures);
}

// CHANNEL_AUTO in the result means all three colours.
static Channel channel_for(const Map *map, MapSlot slot) {
    if (slot == MAP_NORMAL) return CHANNEL_AUTO;
    if (map->channel != CHANNEL_AUTO || slot <= MAP_EMISSIVE) return map->channel;
    return slot == MAP_OPACITY && !map->image->opaque ? CHANNEL_ALPHA : CHANNEL_LUMINANCE;
}

static void upload_colors(const Image *image, bool decode) {
    const int width = image->width, height = image->height;
    if (image->format == PIXELS_8) {
        glTexImage2D(GL_TEXTURE_2D, 0, decode ? GL_SRGB8_ALPHA8 : GL_RGBA8, width, height, 0,
                     GL_RGBA, GL_UNSIGNED_BYTE, image->pixels);
        if (image->opaque) glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_A, GL_ONE);
        return;
    }
    glTexImage2D(GL_TEXTURE_2D, 0, image->format == PIXELS_FLOAT ? GL_RGBA32F : GL_RGBA16, width,
                 height, 0, GL_RGBA, GL_FLOAT, NULL);
    float *row = memory_alloc((size_t)width, sizeof(float[4]));
    for (int y = 0; y < height; y++) {
        image_read(image, 0, y, width, row);
        for (int i = 0; decode && i < 4 * width; i++)
            if (i % 4 != 3) row[i] = srgb_to_linear(row[i]);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, width, 1, GL_RGBA, GL_FLOAT, row);
    }
    free(row);
}

static void read_heights(const Image *image, int y, Channel channel, float *row) {
    image_read(image, 0, y, image->width, row);
    const float *w = channel_weights[channel];
    for (size_t x = 0; x < (size_t)image->width; x++) {
        const float *texel = row + 4 * x;
        row[x] = w[0] * texel[0] + w[1] * texel[1] + w[2] * texel[2] + w[3] * texel[3];
    }
}

typedef struct {
    int before, after;
    float per_difference;
} Neighbours;

static Neighbours neighbours_of(int at, int count, bool repeat, float texel_size) {
    if (repeat) return (Neighbours){(at + count - 1) % count, (at + 1) % count, 0.5F / texel_size};
    const int before = at > 0 ? at - 1 : at, after = at + 1 < count ? at + 1 : at;
    return (Neighbours){before, after, (after - before == 2 ? 0.5F : 1.0F) / texel_size};
}

// Slopes mipmap correctly and take one look-up, where differences of heights would do neither.
static void upload_slopes(const Image *image, Channel channel, bool repeat) {
    const int width = image->width;
    const float texel_size = 1 / (BUMP_HEIGHT * (float)width);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RG16F, width, image->height, 0, GL_RG, GL_FLOAT, NULL);
    const size_t row_size = 4 * (size_t)width;
    float *above = memory_alloc(4 * row_size, sizeof(float));
    float *here = above + row_size, *below = here + row_size, *slopes = below + row_size;
    for (int y = 0; y < image->height; y++) {
        const Neighbours rows = neighbours_of(y, image->height, repeat, texel_size);
        read_heights(image, rows.before, channel, above);
        read_heights(image, y, channel, here);
        read_heights(image, rows.after, channel, below);
        for (int x = 0; x < width; x++) {
            const Neighbours columns = neighbours_of(x, width, repeat, texel_size);
            float *slope = slopes + 2 * (size_t)x;
            slope[0] = (here[columns.after] - here[columns.before]) * columns.per_difference;
            slope[1] = (above[x] - below[x]) * rows.per_difference;
        }
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, width, 1, GL_RG, GL_FLOAT, slopes);
    }
    free(above);
}

static bool bind_texture(const Map *map, MapSlot slot, bool srgb, Error *error) {
    Image *image = map->image;
    if (!image->gpu.data)
        image->gpu = (Attachment){memory_zeroed(1, sizeof(Textures)), release_textures};
    Textures *textures = image->gpu.data;
    const bool decode = srgb && slot <= MAP_EMISSIVE, repeat = map->wrap == WRAP_REPEAT;
    GLuint *texture = decode ? &textures->decoded : &textures->plain;
    if (slot == MAP_BUMP) texture = &textures->slopes[channel_for(map, slot)][repeat];
    if (*texture) {
        glBindTexture(GL_TEXTURE_2D, *texture);
        return true;
    }
    const int limit = device_start(error)->max_texture_size;
    if (image->width > limit || image->height > limit)
        return FAIL(error, "a %dx%d texture is past this driver's limit of %d pixels a side",
                    image->width, image->height, limit);
    glGenTextures(1, texture);
    glBindTexture(GL_TEXTURE_2D, *texture);
    if (slot == MAP_BUMP)
        upload_slopes(image, channel_for(map, slot), repeat);
    else
        upload_colors(image, decode);
    glGenerateMipmap(GL_TEXTURE_2D);
    if (device_check("uploading a texture", error)) return true;
    glDeleteTextures(1, texture);
    *texture = 0;
    return false;
}

static GLuint sampler_for(const Map *map) {
    static const GLint wraps[WRAP_MODES] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
    static GLuint samplers[WRAP_MODES][SAMPLE_MODES];
    GLuint *sampler = &samplers[map->wrap][map->sampling];
    if (*sampler) return *sampler;
    const bool linear = map->sampling == SAMPLE_LINEAR;
    glGenSamplers(1, sampler);
    glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_S, wraps[map->wrap]);
    glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_T, wraps[map->wrap]);
    glSamplerParameteri(*sampler, GL_TEXTURE_MAG_FILTER, linear ? GL_LINEAR : GL_NEAREST);
    glSamplerParameteri(*sampler, GL_TEXTURE_MIN_FILTER,
                        linear ? GL_LINEAR_MIPMAP_LINEAR : GL_NEAREST_MIPMAP_NEAREST);
    return *sampler;
}

bool texture_bind_maps(const Material *material, Variant variant, const Program *program, bool srgb,
                       Error *error) {
    if (!variant.maps) return true;
    float placements[MAP_SLOTS][4] = {0}, mixes[MAP_SLOTS][4][4] = {0}, bases[MAP_SLOTS] = {0};
    for (MapSlot slot = 0; slot < MAP_SLOTS; slot++) {
        if (!(variant.maps & 1 << slot)) continue;
        const Map *map = material->maps[slot];
        glActiveTexture(GL_TEXTURE0 + slot);
        if (!bind_texture(map, slot, srgb, error)) return false;
        glBindSampler(slot, sampler_for(map));
        // Images are uploaded top row first, so V is turned over.
        const float placement[4] = {map->scale[0], -map->scale[1], map->offset[0],
                                    1 - map->offset[1]};
        memcpy(placements[slot], placement, sizeof placement);
        const Channel channel = slot == MAP_BUMP ? CHANNEL_AUTO : channel_for(map, slot);
        for (int from = 0; from < 4; from++)
            for (int to = 0; to < 3; to++)
                mixes[slot][from][to] =
                    map->gain * (channel ? channel_weights[channel][from] : (float)(from == to));
        bases[slot] = slot == MAP_BUMP ? 0 : map->base;
    }
    glUniform4fv(program->at[U_MAP_PLACEMENT], MAP_SLOTS, placements[0]);
    glUniformMatrix4fv(program->at[U_MAP_MIX], MAP_SLOTS, GL_FALSE, mixes[0][0]);
    glUniform1fv(program->at[U_MAP_BASE], MAP_SLOTS, bases);
    return true;
}
